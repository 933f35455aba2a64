format: 2
about: >-
  The calorimetry and the limit of congruent evaporation, with the paper's invariants.
datasets:
  - printed-invariants
  - "*-formation"
  - "*-entropy"
  - "*-fusion"
  - "*-melting"
  - measurements/evaporation-limit
free:
  - {parameter: "GINP", terms: [1, T]}
  - {parameter: "L(LIQUID,IN,P;0)", terms: [1, T]}
