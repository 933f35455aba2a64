reference: unland2003
recommended: true
range: [250, 3000]
variants: [melting-2680]
figures:
  fugacity-300K: Fig. 5
  fugacity-2000K: Fig. 6
  low-temperature: Fig. 7
  solubility: Fig. 8
  stability: Fig. 9
  1bar: Fig. 11
  isobars: Fig. 12
notes:
  - >-
    The gas in this file is ideal, so P in pycalphad or Thermo-Calc is the fugacity of nitrogen.
    The iiiv toolkit converts it to real pressure by eq. 6 of unland2003.
  - The condensed phases do not depend on pressure, and the nitrogen-rich liquid is hypothetical.
  - Ga and Ga2 gas are those of ansara1994; the paper cites the SGTE substance database for them.
