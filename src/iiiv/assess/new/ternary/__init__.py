"""A new assessment of three elements, whose binaries stay as they are."""
