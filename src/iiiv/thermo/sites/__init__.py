"""The site fractions at which a phase is at internal equilibrium, for any model."""
