format: 2
about: >-
  The liquid's EMF and enthalpy of mixing, with the paper's invariants.
datasets:
  - printed-invariants
  - measurements/vassiliev2001-emf
  - measurements/ansara1976-mixing
free:
  - {parameter: "L(LIQUID,IN,SB;0)", terms: [1, T]}
