format: 2
about: >-
  The liquid's enthalpy of mixing, with the paper's invariants.
datasets:
  - printed-invariants
  - measurements/ansara1976-mixing
free:
  - {parameter: "L(LIQUID,GA,IN;0)", terms: [1, T]}
