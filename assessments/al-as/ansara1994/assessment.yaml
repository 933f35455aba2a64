reference: ansara1994
recommended: true
range: [300, 2300]
credit: I. Ansara, D. Dutartre, Calphad 8 (1984) 323
errata:
  - item: AlAs, constant term
    kind: scan
    found: "-58585"
    used: "-58565"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
