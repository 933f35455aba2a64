"""Finds slips of the pen in a TDB: parameters that can be read, but are not physically plausible.

The limits lie beyond all that the sound databases which pycalphad installs have.
"""
