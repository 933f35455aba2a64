about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "GALAS", terms: [1]}
  - {parameter: "L(LIQUID,AL,AS;0)", terms: [1]}
