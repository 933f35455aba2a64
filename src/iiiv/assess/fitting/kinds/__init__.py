"""One small function for each kind of dataset. Each turns `Observations` into a `Residual`."""
