reference: ansara1999
recommended: true
range: [298.15, 700]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of InSn-99Ans-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - >-
    The term of TET_ALPHA1_A6 is A.T. Dinsdale's revision of 2003.
