reference: chevalier1989
recommended: true
range: [298.15, 1400]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of GeIn-89Che-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - >-
    The liquid is the author's revision of 2003.
