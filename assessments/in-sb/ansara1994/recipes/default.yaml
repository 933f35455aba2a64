about: >-
  The calorimetry that is at hand, with the paper's invariants to hold the liquidus, for which no
  measured point is printed.
datasets:
  - printed-invariants
  - "*-formation"
free:
  - {parameter: "GINSB", terms: [1, T]}
  - {parameter: "L(LIQUID,IN,SB;0)", terms: [1]}
  - {parameter: "L(LIQUID,IN,SB;1)", terms: [1]}
