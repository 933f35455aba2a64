reference: ansara1994
recommended: true
range: [300, 1500]
credit: C.A. Coughanowr, U.R. Kattner, T.J. Anderson, Calphad 14 (1990) 193
errata:
  - item: Liquid L1
    kind: scan
    found: "5685.8 + 193333 T"
    used: "5685.8 + 1.93333 T"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
  - item: Liquid L0
    kind: scan
    found: "-418945 + 185.6213 T - 2267728 T ln T"
    used: "-41894.5 + 185.6213 T - 22.67728 T ln T"
    evidence: The scan drops decimal points; so placed, all three invariants come back.
