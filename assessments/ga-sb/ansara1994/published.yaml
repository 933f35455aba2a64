# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 32
complete: true
invariants:
  - type: degenerate
    T: 302.9
    phases: [ORTHORHOMBIC_GA, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.000, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: eutectic
    T: 862.1
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.500, 0.883, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 982.6
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 0.15, x: 0.001}
