reference: chen2022
recommended: true
range: [298.15, 1400]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of GeAs-22Che in hallstedt2025, less the structures that are never stable.
    There is no gas.
