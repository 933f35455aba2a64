reference: spencer1998
recommended: true
range: [298.15, 1500]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of AuAs-98Spe-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
