reference: onderka2002
recommended: true
range: [200, 2400]
notes:
  - Read in the SGTE binary collection (hallstedt2025); the original paper was not opened.
  - >-
    The gas in this file is ideal, so P in pycalphad or Thermo-Calc is the fugacity of nitrogen.
    The iiiv toolkit converts it to real pressure by eq. 6 of unland2003.
  - >-
    At 1 bar InN decomposes at 234.6 K, an extrapolation below 298.15 K. Real InN survives to 773 K,
    metastably.
errata:
  - item: Decomposition of InN at 1 bar
    kind: conflict
    found: 243 K, quoted in the text of unland2003
    used: the parameters as read, which give 234.6 K
    evidence: Recomputed; no second copy of the parameters is at hand to settle it.
