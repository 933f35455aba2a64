about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "GALSB", terms: [1]}
  - {parameter: "L(LIQUID,AL,SB;0)", terms: [1]}
  - {parameter: "L(LIQUID,AL,SB;1)", terms: [1]}
