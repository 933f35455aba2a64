reference: hino2011
recommended: true
range: [298.15, 1200]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of SnP-11Hin in hallstedt2025, less the structures that are never stable.
    There is no gas.
