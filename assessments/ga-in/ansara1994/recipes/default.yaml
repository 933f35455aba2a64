about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,GA,IN;0)", terms: [1, T]}
  - {parameter: "L(TETRAGONAL_A6,GA,IN;0)", terms: [1]}
