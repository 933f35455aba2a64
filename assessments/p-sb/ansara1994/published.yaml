# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 41
complete: true
invariants:
  - type: eutectic
    T: 632.0
    phases: [RED_P, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.000, 0.468, 1.000]
    tolerance: {T: 0.15, x: 0.001}
