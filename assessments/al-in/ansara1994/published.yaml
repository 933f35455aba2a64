# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 5
complete: true
invariants:
  - type: monotectic
    T: 909.6
    phases: [FCC_A1, LIQUID, LIQUID]
    x: [0.000, 0.046, 0.866]
    tolerance: {T: 0.15, x: 0.001}
  - type: degenerate
    T: 429.6
    phases: [FCC_A1, LIQUID, TETRAGONAL_A6]
    x: [0.000, 1.000, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: critical
    T: 1209.0
    phases: [LIQUID]
    x: [0.361]
    tolerance: {T: 1, x: 0.006}
