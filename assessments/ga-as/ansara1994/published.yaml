# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 12
complete: true
invariants:
  - type: degenerate
    T: 302.9
    phases: [ORTHORHOMBIC_GA, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.000, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: eutectic
    T: 1066.6
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.500, 0.953, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 1510.0
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 1, x: 0.001}
