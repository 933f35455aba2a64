reference: ansara1994
recommended: true
range: [300, 1400]
credit: C. Chatillon, I. Ansara, A. Watson, B.B. Argent, Calphad 14 (1990) 203
errata:
  - item: Liquid L1
    kind: scan
    found: "-12195"
    used: "-1219.5"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
