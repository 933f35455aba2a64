# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 28
complete: true
invariants:
  - type: eutectic
    T: 288.4
    phases: [ORTHORHOMBIC_GA, LIQUID, TETRAGONAL_A6]
    x: [0.000, 0.142, 0.979]
    tolerance: {T: 0.15, x: 0.001}
  - type: eutectic
    T: 244.4
    phases: [GAMMA_GA, LIQUID, TETRAGONAL_A6]
    x: [0.000, 0.062, 0.987]
    tolerance: {T: 0.15, x: 0.001}
    suspend: [ORTHORHOMBIC_GA]
