reference: ansara1994
recommended: true
range: [250, 1100]
credit: T.J. Anderson, private communication
errata:
  - item: Liquid L1 and L2
    kind: scan
    found: "17229 - 192588 T and 21283"
    used: "1722.9 - 1.92588 T and 2128.3"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
