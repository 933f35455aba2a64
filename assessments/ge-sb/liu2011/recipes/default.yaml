about: No measurements are shipped, so this inverts the invariants that the paper prints.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,GE,SB;0)", terms: [1]}
