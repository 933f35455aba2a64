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
values:
  - quantity: melting point, as quoted
    locator: you2020
    of: melting_point
    published: 2830.15
    tolerance: 1
    unit: K
  - quantity: ΔfH at 298.15 K, as quoted
    locator: you2020
    of: formation_enthalpy
    published: -148.56
    tolerance: 0.01
    unit: kJ/mol
  - quantity: S at 298.15 K, as quoted
    locator: you2020
    of: entropy
    published: 175.32
    tolerance: 0.01
    unit: J/mol/K
known:
  - reason: >-
      The printed parameters melt AlP 3.5 K above the printed point. Several different one-digit
      edits would close the gap, so none of them is evidence. You and Jung (you2020) get our value.
    calculated:
      "congruent LIQUID + ZINCBLENDE_B3: T": 2830.50
