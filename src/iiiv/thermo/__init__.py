"""Gibbs energies, from pycalphad's models, evaluated on arrays.

Each part imports only from those before it: `compiled`, `numerics` and `database`; `sites`;
`tangents`; `phases`; `coexistence`; `crystals`; `systems`; `substances`.
"""
