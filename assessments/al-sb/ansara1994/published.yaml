# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 9
complete: true
invariants:
  - type: eutectic
    T: 930.6
    phases: [FCC_A1, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.004, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: eutectic
    T: 896.8
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.500, 0.979, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 1332.0
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 1, x: 0.001}
