"""Makes an assessment of a binary from its data alone."""
