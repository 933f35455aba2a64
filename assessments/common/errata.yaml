# Damage and faults in the shared functions. `applies_to` names the function.
errata:
  - item: Fcc Al above 933.47 K, constant term
    applies_to: GHSERAL
    kind: scan
    found: "-11277.378"
    used: "-11278.378"
    evidence: The SGTE unaries that ESPEI ships have this value. G, H and S then join at the range boundary.
  - item: Solid As above 1090 K, T ln T term
    applies_to: GHSERAS
    kind: scan
    found: "-20.216037"
    used: "-29.216037"
    evidence: The SGTE unaries that ESPEI ships have this value. G, H and S then join at the range boundary.
  - item: White P above 1000 K, T term
    applies_to: GHSERPP
    kind: scan
    found: "135.87631"
    used: "135.876831"
    evidence: The SGTE unaries that ESPEI ships have this value. G, H and S then join at the range boundary.
  - item: Liquid P above 317.3 K, T term
    applies_to: GLIQPP
    kind: scan
    found: "133.201873"
    used: "133.291873"
    evidence: The SGTE unaries that ESPEI ships have this value. G, H and S then join at the range boundary.
  - item: Red P
    applies_to: GREDPP
    kind: scan
    found: "first range to 317.3 K; -118408.413 + 1026.02062 T in the third"
    used: "first range to 500 K; -119408.413 + 1026.02962 T"
    evidence: The SGTE unaries that ESPEI ships have this value. G, H and S then join at the range boundary.
  - item: Liquid Sb
    applies_to: GLIQSB
    kind: scan
    found: "19822.320 below 903.78 K; -22.020886 T above"
    used: "19822.329; -22.029886 T"
    evidence: The scan confuses 9 with 0; the SGTE unaries that ESPEI ships agree to 0.001 J. G, H and S then join at the range boundary.
  - item: Ga gas
    applies_to: FGA
    kind: scan
    found: "no 1/T term in the first range; -150842.65/T in the second; an unreadable digit in the third"
    used: "+338489.2/T; -150942.65/T; -21.9834 T ln T"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: P gas below 1900 K, 1/T term
    applies_to: FP
    kind: scan
    found: "933796"
    used: "9337.96"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: P2 gas below 900 K, T term
    applies_to: FP2
    kind: scan
    found: "-0.182114286"
    used: "+0.182114286"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: AsP gas below 1300 K, 1/T term
    applies_to: FAS1P1
    kind: scan
    found: "120056.95"
    used: "129056.95"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: AsP3 gas above 1600 K, T^3 term
    applies_to: FAS1P3
    kind: scan
    found: "0.22268333E-10"
    used: "6.22268333E-10"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: As2P2 gas below 2000 K
    applies_to: FAS2P2
    kind: scan
    found: "88683.199 + 187.422353*T82383.199 T - 736591 T ln T"
    used: "88683.199 + 187.422353 T - 73.6591 T ln T"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: PSb gas below 2000 K
    applies_to: FP1SB1
    kind: scan
    found: "214220.594 + 5.020949590 T"
    used: "214229.594 + 5.02994959 T"
    evidence: The SGTE binary collection (hallstedt2025) has this value. G, H and S then join at the range boundary.
  - item: In gas below 600 K
    applies_to: FIN
    kind: scan
    found: "doubled minus signs on the T^3 and 1/T terms"
    used: "both negative"
    evidence: Only then do G, H and S join at the range boundary.
  - item: P3Sb gas
    applies_to: FP3SB1
    kind: fault
    found: an enthalpy of formation of 22.5 kJ/mol
    used: as printed
    evidence: P4 and Sb4 interpolate to 99 kJ/mol. The molecule makes gas stable at 1 bar from 382 K.
  - item: InSb gas, T term
    applies_to: FIN1SB1
    kind: fault
    found: +11.5111691 T
    used: as scanned
    evidence: >-
      Its S298 is 240 J/(mol K), beside 264 for InAs and 267 for GaSb, so the sign is in doubt. There
      is no second copy.
  - item: As3 gas
    applies_to: FAS3
    kind: fault
    found: one range, known from the scan alone
    used: as scanned
    evidence: Neither a second copy nor a range boundary can confirm its digits.
  - item: GaSb2 gas
    applies_to: FGA1SB2
    kind: fault
    found: one range, known from the scan alone
    used: as scanned
    evidence: Neither a second copy nor a range boundary can confirm its digits.
  - item: InSb2 gas
    applies_to: FIN1SB2
    kind: fault
    found: one range, known from the scan alone
    used: as scanned
    evidence: Neither a second copy nor a range boundary can confirm its digits.
