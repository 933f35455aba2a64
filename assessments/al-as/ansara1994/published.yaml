# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 1
complete: true
invariants:
  - type: degenerate
    T: 933.3
    phases: [FCC_A1, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.000, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: degenerate
    T: 1089.0
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.500, 0.998, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 2058.0
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 1, x: 0.001}
