"""Judges a fit by its stable phase diagram."""
