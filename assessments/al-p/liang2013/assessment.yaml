reference: liang2013
recommended: true
range: [300, 2900]
notes:
  - Read in the SGTE binary collection (hallstedt2025); the original paper was not opened.
  - The gas is that of ansara1994.
