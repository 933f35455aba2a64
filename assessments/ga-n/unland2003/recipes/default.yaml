about: >-
  The paper's stepwise route: Cp from eq. 13, then its chosen enthalpy of formation, entropy,
  melting point and entropy of melting. As many values as terms, so it gives Table 5 back.
datasets:
  - unland2003-eq13-cp
  - unland2003-table6
  - unland2003-melting
free:
  - {parameter: "G(WURTZITE_B4,GA:N;0)", terms: [1, T, T*LN(T), T**2, T**3, T**(-1)]}
  - {parameter: "L(LIQUID,GA,N;0)", terms: [1, T]}
