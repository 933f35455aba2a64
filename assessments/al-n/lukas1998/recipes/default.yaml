about: >-
  Only heat capacities are at hand, so the enthalpy and entropy at 298.15 K are held at the
  assessment's own values.
datasets:
  - vassiliev2013-table2-cp
  - lukas1998-standard-state
free:
  - {parameter: "G(WURTZITE_B4,AL:N;0)", terms: [1, T, T*LN(T), T**2, T**(-1)]}
