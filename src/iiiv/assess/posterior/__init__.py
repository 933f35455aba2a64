"""Markov chains, and the problem in ESPEI's own form."""
