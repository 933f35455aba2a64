reference: fries1998
recommended: true
range: [298.15, 1100]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of AlSn-98Fri-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - >-
    The fcc term is H.L. Lukas's revision of 2003.
