# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on InSn-99Ans-LB, in orchid2026
recalculated:
  - type: peritectic
    T: 495.33
    phases: [LIQUID, INSN_AF, BCT_A5]
    x: [0.94779, 0.96661, 0.98049]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 413.97
    phases: [TETRAGONAL_A6, TET_ALPHA1_A6, LIQUID]
    x: [0.12358, 0.13165, 0.14534]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 391.37
    phases: [TET_ALPHA1_A6, LIQUID, INSN_AF]
    x: [0.44589, 0.47688, 0.77315]
    tolerance: {T: 0.05, x: 0.001}
