reference: wu2021
recommended: true
range: [298.15, 1200]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of SnAs-21Wu in hallstedt2025, less the structures that are never stable.
    There is no gas.
  - >-
    The paper misprints the rhombohedral term, by hallstedt2025, whose value is used.
