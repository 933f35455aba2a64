"""Derives the terms of the alloys, and compares them with what was measured."""
