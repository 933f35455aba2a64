format: 2
about: >-
  The liquid's Gibbs energy and enthalpy of mixing, with the paper's invariants.
datasets:
  - printed-invariants
  - measurements/katayama1998-mixing
  - measurements/ansara1976-mixing
free:
  - {parameter: "L(LIQUID,GA,SB;0)", terms: [1, T]}
