reference: ansara1994
range: [300, 3100]
credit: H.L. Lukas, private communication
warnings:
  - >-
    AlP has a negative heat capacity in this model (-49 J/(mol K) at 298 K). It is kept as
    published. Do not use it for thermochemistry: use al-p/liang2013.
notes:
  - The liquid has an inverse miscibility gap above 4357 K (hallstedt2025).
errata:
  - item: Heat capacity of AlP
    kind: fault
    found: -68243.51 - 240.02438 T + 23.054 T ln T
    used: as printed
    evidence: >-
      The T ln T term gives Cp = -49 and S = 175 J/(mol K) at 298 K. It is what the authors
      calculated with, since it gives their invariants. The SGTE collection (hallstedt2025) advises
      against the model.
