"""Isothermal sections of three elements."""
