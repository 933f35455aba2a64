reference: lukas1998
recommended: true
range: [300, 3500]
notes:
  - >-
    The liquid holds 2.5e-4 N at the melting point of Al, and only 2e-3 at 3500 K. No measurement
    here checks either.
  - Read in the SGTE binary collection (hallstedt2025); the original paper was not opened.
  - >-
    The gas in this file is ideal, so P in pycalphad or Thermo-Calc is the fugacity of nitrogen.
    The iiiv toolkit converts it to real pressure by eq. 6 of unland2003.
  - The original's term for nitrogen in fcc Al is left out.
  - AlN never melts in this model when the gas is suspended.
