"""Runs the manual's examples, and builds its site."""
