"""Layer 3: tie lines, invariants and vapour."""
