"""TDB files: read, normalised, accounted for, edited and assembled."""
