about: >-
  Only heat capacities are at hand, so the enthalpy and entropy at 298.15 K are held at the
  assessment's own values.
datasets:
  - leitner2004-cp
  - vassiliev2013-table2-cp
  - onderka2002-standard-state
free:
  - {parameter: "G(WURTZITE_B4,IN:N;0)", terms: [1, T, T*LN(T), T**2, T**(-1)]}
