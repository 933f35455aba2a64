# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 18
complete: true
invariants:
  - type: peritectic
    T: 954.7
    phases: [RHOMBOHEDRAL_A7, ASP, LIQUID]
    x: [0.187, 0.408, 0.521]
    tolerance: {T: 0.15, x: 0.001}
  - type: peritectic
    T: 887.7
    phases: [ASP, RED_P, LIQUID]
    x: [0.457, 0.663, 0.775]
    tolerance: {T: 0.15, x: 0.001}
