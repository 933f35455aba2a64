"""Isothermal sections of three elements, from pycalphad's equilibria."""
