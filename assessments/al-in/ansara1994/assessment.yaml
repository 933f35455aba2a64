reference: ansara1994
recommended: true
range: [300, 1400]
credit: C.A. Coughanowr, Ph.D. thesis, University of Florida (1989)
errata:
  - item: Liquid L0
    kind: scan
    found: "21250.6 - 0.48737 T"
    used: "21259.6 - 0.48737 T"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
