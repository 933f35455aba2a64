reference: ansara1994
recommended: true
range: [300, 1000]
isotherms: [675, 1000]
credit: I. Ansara, C. Chatillon, private communication
faulty_gases: [P3SB1] # which the merged databases leave out
gas_warning: >-
  The P3Sb gas molecule is about 77 kJ/mol too stable as published, so P-Sb vapour pressures are
  far too high: gas is stable at 1 bar from 382 K. The condensed diagram is not affected.
