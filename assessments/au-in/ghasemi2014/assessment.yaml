reference: ghasemi2014
recommended: true
range: [298.15, 1500]
include: [solvents.tdb]
notes:
  - >-
    The numbers are those of AuIn-14Gha in hallstedt2025, less the structures that are never stable.
    There is no gas.
  - >-
    All terms but L1 of fcc are those of H.S. Liu, Y. Cui, K. Ishida and Z.P. Jin, Calphad 27 (2003)
    27.
