# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 4
complete: true
invariants:
  - type: eutectic
    T: 299.4
    phases: [FCC_A1, LIQUID, ORTHORHOMBIC_GA]
    x: [0.082, 0.974, 1.000]
    tolerance: {T: 0.15, x: 0.001}
