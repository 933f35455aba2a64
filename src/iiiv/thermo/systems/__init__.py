"""A database with some of its elements chosen: how it is opened, and where it is valid."""
