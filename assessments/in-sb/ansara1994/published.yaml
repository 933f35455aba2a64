# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
locator: table under Fig. 38
complete: true
invariants:
  - type: eutectic
    T: 427.5
    phases: [TETRAGONAL_A6, LIQUID, ZINCBLENDE_B3]
    x: [0.000, 0.000, 0.500]
    tolerance: {T: 0.15, x: 0.001}
  - type: eutectic
    T: 767.3
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.500, 0.688, 1.000]
    tolerance: {T: 0.15, x: 0.001}
  - type: congruent
    T: 800.0
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.500, 0.500]
    tolerance: {T: 1, x: 0.001}
known:
  - reason: >-
      The table prints 0.000, but a eutectic 2.2 K below the melting point of indium needs this much
      antimony in the liquid. The temperature comes back.
    calculated:
      "eutectic TETRAGONAL_A6 + LIQUID + ZINCBLENDE_B3: x(LIQUID)": 0.004717
