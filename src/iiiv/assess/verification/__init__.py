"""Holds a database to published or pinned values."""
