about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "GALP", terms: [1]}
  - {parameter: "L(LIQUID,AL,P;0)", terms: [1]}
