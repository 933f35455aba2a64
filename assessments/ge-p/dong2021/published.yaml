# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on GeP-21Don, in orchid2026
recalculated:
  - type: peritectic
    T: 1002.00
    phases: [DIAMOND_A4, GEP, LIQUID]
    x: [0.00248, 0.5, 0.62661]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 844.95
    phases: [GEP, LIQUID, RED_P]
    x: [0.5, 0.97567, 1]
    tolerance: {T: 0.05, x: 0.001}
