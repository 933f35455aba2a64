# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on GaGe-79Ans-LB, in orchid2026
recalculated:
  - type: degenerate
    T: 302.91
    phases: [ORTHORHOMBIC_GA, LIQUID, DIAMOND_A4]
    x: [0, 0.00004, 0.99968]
    tolerance: {T: 0.05, x: 0.001}
