reference: ansara1994
recommended: true
range: [600, 1200]
credit: I. Ansara, C. Chatillon
errata:
  - item: Liquid L0
    kind: scan
    found: "401447"
    used: "4014.47"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
  - item: Rhombohedral L0
    kind: misprint
    found: "106922"
    used: "10692.2"
    evidence: The SGTE binary collection (hallstedt2025) has this value, and both peritectics need it.
