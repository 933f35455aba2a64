# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on SbSn-96Oh-LB, in orchid2026
recalculated:
  - type: peritectic
    T: 697.79
    phases: [RHOMBOHEDRAL_A7, SBSN, LIQUID]
    x: [0.15923, 0.36141, 0.49909]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 596.96
    phases: [SBSN, SB2SN3, LIQUID]
    x: [0.52187, 0.6, 0.78326]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 523.78
    phases: [SB2SN3, BCT_A5, LIQUID]
    x: [0.6, 0.88761, 0.9048]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectoid
    T: 515.26
    phases: [SBSN, SB2SN3, BCT_A5]
    x: [0.56441, 0.6, 0.89602]
    tolerance: {T: 0.05, x: 0.001}
