reference: ansara1979
recommended: true
range: [298.15, 1400]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of GaGe-79Ans-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - >-
    The liquid has the slightly changed terms of hallstedt2025, not those of the paper.
