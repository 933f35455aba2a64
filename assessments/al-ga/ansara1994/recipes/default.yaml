about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,AL,GA;0)", terms: [1]}
  - {parameter: "L(FCC_A1,AL,GA;0)", terms: [1]}
