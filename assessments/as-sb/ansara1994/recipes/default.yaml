about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,AS,SB;0)", terms: [1]}
  - {parameter: "L(LIQUID,AS,SB;1)", terms: [1]}
  - {parameter: "L(RHOMBOHEDRAL_A7,AS,SB;0)", terms: [1]}
  - {parameter: "L(RHOMBOHEDRAL_A7,AS,SB;1)", terms: [1]}
