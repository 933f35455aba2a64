reference: wang2011b
recommended: true
range: [298.15, 1500]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of AuSb-11Wan in hallstedt2025, less the structures that are never stable.
    There is no gas.
