about: >-
  Gives AlP a positive heat capacity, that of vassiliev2013, and the enthalpy and entropy of
  liang2013. The liquid then follows from the 1994 invariants. None of these is a measurement.
datasets:
  - printed-invariants
  - vassiliev2013-table2-cp
  - liang2013-standard-state
free:
  - {parameter: "GALP", terms: [1, T, T*LN(T), T**2, T**(-1)]}
  # A T term below 2R = 16.6 J/(mol K) cannot open an inverse miscibility gap.
  - {parameter: "L(LIQUID,AL,P;0)", terms: [1, T], bounds: {T: [null, 16.6]}}
clears_warnings: true
