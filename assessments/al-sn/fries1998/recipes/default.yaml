about: No measurements are shipped, so this inverts the invariants that the paper prints.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,AL,SN;0)", terms: [1]}
