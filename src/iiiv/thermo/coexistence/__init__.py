"""Phases that touch one plane of chemical potentials, for any number of elements.

`newton` solves for them under `conditions`, and `rivals` says whether anything lies lower.
`alloy` and `liquidus` put those two together. Energies and potentials are in units of RT.
"""
