about: The paper prints no measurements, so this inverts its own table of invariants.
datasets:
  - printed-invariants
free:
  - {parameter: "L(LIQUID,AS,P;0)", terms: [1]}
  - {parameter: "L(RHOMBOHEDRAL_A7,AS,P;0)", terms: [1]}
  - {parameter: "L(ASP,AS,P;0)", terms: [1]}
  - {parameter: "L(RED_P,AS,P;0)", terms: [1]}
  - {parameter: "L(LIQUID,AS,P;1)", terms: [1]}
