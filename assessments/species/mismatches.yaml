errata:
  - item: (GaN)3, φ2 and φ3
    kind: misprint
    found: -1333.739 and 1154.612
    used: -133.3739 and 115.4612
    evidence: Only then does Cp agree with the Chemkin row.
  - item: (GaN)3, (AlN)3 and GaN(g)
    kind: fault
    found: far too stable
    used: as printed, but left out of equilibria unless asked for
    evidence: (GaN)3 would stand at 1e11 atm over GaN at 1200 K, so that the solid would never form.
  - item: MMG·NH
    kind: fault
    found: far too stable, with either table's H298
    used: as printed, but left out of equilibria unless asked for
    evidence: >-
      It would hold all the gallium of a usual feed of TMG and NH3 at 1300 K, where GaN in fact
      grows.
  - item: Number of species
    kind: misprint
    found: 75 in the text
    used: the 76 of the tables
    evidence: The text's list omits Ga(CH3)2.
  - item: Decomposition of GaN under 1 atm of N2
    kind: conflict
    found: 1019 K from these tables
    used: as printed
    evidence: unland2003 measured 1110 ± 10 K. Use ga-n/unland2003 for the stability of the solid.
known:
  - reason: >-
      The Chemkin row has a wrong enthalpy, while its Cp and S agree.
    calculated:
      "Al(l): H against its Chemkin row": 28826.92
      "Al(g): H against its Chemkin row": 386004.5
      "Ga(l): H against its Chemkin row": 7239.442
      "In(l): H against its Chemkin row": 8487.872
      "GaCl: H against its Chemkin row": 32549.52
      "GaCl3(l): H against its Chemkin row": -455574.3
  - reason: >-
      The Chemkin row is a copy of that of Ga(g).
    calculated:
      "Ga(s): Cp against its Chemkin row": 23.37004
      "Ga(s): H against its Chemkin row": 126.5025
      "Ga(s): S against its Chemkin row": 41.23093
  - reason: >-
      The Chemkin row has a wrong exponent: a6 of N2 and of GaH should end in E+04 and E+05, and a4
      of Cl in E-09.
    calculated:
      "Cl: Cp against its Chemkin row": 21.00995
      "Cl: H against its Chemkin row": 179994
      "Cl: S against its Chemkin row": 215.9859
      "N2: H against its Chemkin row": 15574.2
      "GaH: H against its Chemkin row": 314078.6
  - reason: >-
      The two tables agree at 1000 K and part towards 3000 K, by more than a quartic need. Which is
      at fault is not known.
    calculated:
      "AlH2: Cp against its Chemkin row": 60.84844
      "(DMA·NH2)2(DMG·NH2): H against its Chemkin row": 1208358
  - reason: >-
      The two tables disagree, and nothing settles which is right. The species is marked doubtful.
    calculated:
      "GaH3: Cp against its Chemkin row": 85.49803
      "GaH3: H against its Chemkin row": 338021.2
      "GaH3: S against its Chemkin row": 217.2948
      "InH2: S against its Chemkin row": 338.3458
      "InH3: S against its Chemkin row": 370.3253
      "C2H5: Cp against its Chemkin row": 150.0303
      "C2H5: S against its Chemkin row": 302.6035
      "MMA·NH: H against its Chemkin row": -190204.5
      "MMA·NH: S against its Chemkin row": 286.1575
      "MMG·NH: H against its Chemkin row": -130214
      "MMG·NH: S against its Chemkin row": 293.8852
  - reason: >-
      The Chemkin row has a wrong entropy, while its Cp and H agree.
    calculated:
      "MMG: S against its Chemkin row": 431.7326
      "CH3: S against its Chemkin row": 203.4938
  - reason: >-
      The Chemkin row fails above 1500 K, where its Cp turns negative.
    calculated:
      "TMG: Cp against its Chemkin row": 330.0892
      "TMG: H against its Chemkin row": 615089.4
      "TMG: S against its Chemkin row": 835.4897
  - reason: >-
      Each table has one fit across a phase transition, and the two differ. Trust only G.
    calculated:
      "NH4Cl(s): Cp against its Chemkin row": 131.7227
      "NH4Cl(s): H against its Chemkin row": -187692
      "NH4Cl(s): S against its Chemkin row": 271.9538
      "NH4Cl(s): H(298.15 K) against H298": -315652.1
  - reason: >-
      a6 of the Chemkin row is a copy of a5.
    calculated:
      "(GaN)3: H against its Chemkin row": -354733.9
