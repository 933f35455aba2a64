reference: ansara1994
recommended: true
range: [200, 1700]
credit: C. Chatillon, I. Ansara, A. Watson, B.B. Argent, Calphad 14 (1990) 203
errata:
  - item: GaAs, T^3 term
    kind: scan
    found: "-3.5680E-7"
    used: "-3.5689E-7"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
  - item: Liquid L1
    kind: scan
    found: "-51747"
    used: "-5174.7"
    evidence: The SGTE binary collection (hallstedt2025) has this value.
