# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 23
complete: true
invariants:
  - type: congruent
    T: 884.8
    phases: [LIQUID, RHOMBOHEDRAL_A7]
    x: [0.773, 0.773]
    tolerance: {T: 0.15, x: 0.006}
  - type: critical
    T: 403.7
    phases: [RHOMBOHEDRAL_A7]
    x: [0.775]
    tolerance: {T: 0.15, x: 0.006}
values:
  - quantity: peritectic with gas at 0.1 MPa
    locator: label in Fig. 27
    of: reaction_with_gas
    at: {P: 1.0e5, solid: RHOMBOHEDRAL_A7}
    published: 964.5
    tolerance: 0.15
    unit: K
known:
  - reason: >-
      The model gives 0.3 K more than the figure's label. The cause is not known; the label survives
      only in a scan, and 0.3 K is about 0.7 % in the pressure of arsenic.
    calculated:
      peritectic with gas at 0.1 MPa: 964.83
