reference: ansara1994
recommended: true
range: [250, 1000]
credit: A. Watson, Calphad 16 (1992) 207
errata:
  - item: Liquid L1
    kind: scan
    found: "6924 - 008271 T"
    used: "692.4 - 0.09271 T"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
  - item: Fcc L0
    kind: scan
    found: "91958 + 8.18764 T"
    used: "9195.8 + 8.18764 T"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
  - item: Liquid L2 and fcc L1
    kind: scan
    found: "3195 and -76785"
    used: "319.5 and -7678.5"
    evidence: The scan drops decimal points; so placed, the eutectic's temperature and both its compositions come back.
