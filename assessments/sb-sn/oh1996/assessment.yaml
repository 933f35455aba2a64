reference: oh1996
recommended: true
range: [298.15, 1000]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of SbSn-96Oh-LB in hallstedt2025, less the structures that are never
    stable. There is no gas.
  - >-
    The liquid is that of B. Jonsson and J. Agren, Mater. Sci. Technol. 2 (1986) 913.
