# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on GeIn-89Che-LB, in orchid2026
recalculated:
  - type: degenerate
    T: 429.5
    phases: [DIAMOND_A4, LIQUID, TETRAGONAL_A6]
    x: [0, 0.99946, 1]
    tolerance: {T: 0.05, x: 0.001}
