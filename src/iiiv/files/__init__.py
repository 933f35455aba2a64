"""Layer 1: the catalogue, TDB text, datasets and units. No thermodynamics."""
