# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on AlGe-79Ans-LB, in orchid2026
recalculated:
  - type: eutectic
    T: 695.88
    phases: [FCC_A1, LIQUID, DIAMOND_A4]
    x: [0.02628, 0.28388, 0.99916]
    tolerance: {T: 0.05, x: 0.001}
