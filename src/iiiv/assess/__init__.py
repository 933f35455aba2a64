"""Layer 4: residuals, fits, uncertainty and checks against published values."""
