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
  - {parameter: "GINAS", terms: [1, T]}
  - {parameter: "L(LIQUID,AS,IN;0)", terms: [1, T]}
  - {parameter: "L(LIQUID,AS,IN;1)", terms: [1]}
