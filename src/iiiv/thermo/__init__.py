"""Layer 2: Gibbs energies and the properties that follow from them."""
