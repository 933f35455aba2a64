"""Datasets in the typed form and in ESPEI's, their tables, and the recipes that name them."""
