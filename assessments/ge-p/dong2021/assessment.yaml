reference: dong2021
recommended: true
range: [298.15, 1400]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of GeP-21Don in hallstedt2025, less the structures that are never stable.
    There is no gas.
