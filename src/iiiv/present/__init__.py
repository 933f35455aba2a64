"""Layer 5: figures, the report and the command line. No thermodynamics."""
