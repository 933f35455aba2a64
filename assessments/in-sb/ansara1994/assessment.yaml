reference: ansara1994
recommended: true
range: [300, 1000]
notes:
  - The InSb gas molecule is doubtful; its entropy is about 25 J/(mol K) below that of its neighbours.
errata:
  - item: Liquid L1 and L2
    kind: scan
    found: "-21154 - 131907 T and 2008.9"
    used: "-2115.4 - 1.31907 T and 2908.9"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
