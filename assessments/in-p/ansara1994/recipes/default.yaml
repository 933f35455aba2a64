about: >-
  The calorimetry that is at hand, with the paper's invariants to hold the liquidus, for which no
  measured point is printed.
datasets:
  - printed-invariants
  - "*-formation"
  - "*-entropy"
  - "*-fusion"
  - "*-melting"
free:
  - {parameter: "GINP", terms: [1, T]}
  - {parameter: "L(LIQUID,IN,P;0)", terms: [1, T]}
