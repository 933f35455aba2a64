"""Rows of data that are scored in one call: by closed equations, or by the solver of equilibria."""
