# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 35
complete: true
invariants:
  - type: degenerate
    T: 429.8
    phases: [TETRAGONAL_A6, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.000, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: degenerate
    T: 851.9
    phases: [ZINCBLENDE_B3, LIQUID, RED_P]
    x: [0.500, 0.999, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 1327.0
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 1, x: 0.001}
