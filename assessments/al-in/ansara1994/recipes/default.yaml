about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,AL,IN;0)", terms: [1]}
  - {parameter: "L(LIQUID,AL,IN;1)", terms: [1]}
  - {parameter: "L(LIQUID,AL,IN;2)", terms: [1]}
  - {parameter: "L(LIQUID,AL,IN;0)", terms: [T]}
