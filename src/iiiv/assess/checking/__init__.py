"""Finds what is wrong with a TDB, a dataset or a recipe."""
