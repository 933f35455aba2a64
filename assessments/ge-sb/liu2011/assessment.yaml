reference: liu2011
recommended: true
range: [298.15, 1400]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of GeSb-11Liu in hallstedt2025, less the structures that are never stable.
    There is no gas.
  - >-
    The term of solid germanium is that of J. Wang, C. Leinenbach and M. Roth, J. Alloys Compd. 485
    (2009) 577.
