about: >-
  Gives AlP a positive heat capacity, that of vassiliev2013, with the enthalpy, entropy and melting
  point of liang2013. None of these is a measurement.
# The 1994 invariants are left out. With a sound AlP they need a liquid that unmixes at 2869 K.
datasets:
  - vassiliev2013-table2-cp
  - liang2013-standard-state
  - liang2013-melting
free:
  - {parameter: "GALP", terms: [1, T, T*LN(T), T**2, T**(-1)]}
  # No data fix the T term. The prior is assumed; below 2R the term cannot open an inverse gap.
  - {parameter: "L(LIQUID,AL,P;0)", terms: [1, T], prior: {T: [0, 8]}}
clears_warnings: true
