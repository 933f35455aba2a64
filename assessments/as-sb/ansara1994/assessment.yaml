reference: ansara1994
recommended: true
range: [300, 1200]
credit: H. Ohtani, private communication
errata:
  - item: Rhombohedral L1
    kind: scan
    found: "-53000"
    used: "-5300"
    evidence: The SGTE binary collection (hallstedt2025) has this value. The critical and congruent points need it.
