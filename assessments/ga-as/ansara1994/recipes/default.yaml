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
  - {parameter: "GGAAS", terms: [1, T]}
  - {parameter: "L(LIQUID,AS,GA;0)", terms: [1, T]}
  - {parameter: "L(LIQUID,AS,GA;1)", terms: [1]}
