about: >-
  The heat capacity of AlP, to the prediction of vassiliev2013, with the assessment's own enthalpy
  and entropy at 298.15 K.
datasets:
  - vassiliev2013-table2-cp
  - liang2013-standard-state
free:
  - {parameter: "G(ZINCBLENDE_B3,AL:P;0)", terms: [1, T, T*LN(T), T**2, T**(-1)]}
