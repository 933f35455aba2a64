# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on AuSb-11Wan, in orchid2026
recalculated:
  - type: peritectic
    T: 732.32
    phases: [LIQUID, AUSB2_C2, RHOMBOHEDRAL_A7]
    x: [0.65279, 0.66667, 1]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 629.67
    phases: [FCC_A1, LIQUID, AUSB2_C2]
    x: [0.00707, 0.36945, 0.66667]
    tolerance: {T: 0.05, x: 0.001}
