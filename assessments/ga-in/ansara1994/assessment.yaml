reference: ansara1994
recommended: true
range: [200, 450]
credit: T.J. Anderson, I. Ansara, J. Phase Equilibria 12 (1991) 64
notes:
  - Both eutectics lie below 298.15 K, where the functions of indium are extrapolated.
errata:
  - item: Tetragonal L0
    kind: scan
    found: "missing"
    used: "+9000"
    evidence: The SGTE binary collection (hallstedt2025) has this value. Both eutectics need it.
  - item: Liquid L0 and L1
    kind: scan
    found: "119185 T and 025943 T"
    used: "1.19185 T and 0.25943 T"
    evidence: The scan drops decimal points; so placed, both eutectics come back.
