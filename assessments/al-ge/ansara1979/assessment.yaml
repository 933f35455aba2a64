reference: ansara1979
recommended: true
range: [298.15, 1400]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of AlGe-79Ans-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - >-
    The terms of the two solids were added later, and that of germanium rests on no data.
