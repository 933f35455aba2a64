"""What any phase can answer, the kinds of phase, and their equilibrium."""
