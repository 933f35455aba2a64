reference: anderson1992
recommended: true
range: [288, 700]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of GaSn-92And-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - Its terms start at 200 K, from which hallstedt2025 maps it, since the eutectic lies below 298 K.
