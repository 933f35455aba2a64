reference: ansara1994
recommended: true
range: [300, 1500]
credit: I. Ansara, C. Chatillon, private communication
notes:
  - InP becomes stable again above 5516 K (hallstedt2025).
