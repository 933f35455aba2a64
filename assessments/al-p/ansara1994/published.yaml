# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 6
complete: true
invariants:
  - type: degenerate
    T: 932.9
    phases: [FCC_A1, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.000, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: degenerate
    T: 852.0
    phases: [ZINCBLENDE_B3, LIQUID, RED_P]
    x: [0.500, 0.999, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 2827.0
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 1, x: 0.001}
known:
  - reason: >-
      The printed parameters melt AlP 3.5 K above the printed point. Several different one-digit
      edits would close the gap, so none of them is evidence.
    calculated:
      "congruent LIQUID + ZINCBLENDE_B3: T": 2830.50
