reference: tmar1984
range: [300, 1400]
figures: {hydrogen: Fig. 6, vapour: Fig. 8, phase: Fig. 10}
include: [arsenic-1984.tdb]
notes:
  - The paper's In (Hultgren) is not printed, so SGTE's stands in. In and InAs gas are those of ansara1994.
  - Its arsenic is not SGTE's. Do not merge this file with the others.
errata:
  - item: Entropy term of the Gibbs energy of formation of InAs
    kind: misprint
    found: 2.257 T cal/mol
    used: 4.51 T cal/mol
    evidence: >-
      The paper's own S298 of 17.84 cal/(mol K), less those of solid As (8.53) and In (13.82),
      gives 4.51. The
      printed term contradicts it, and would melt InAs at 1417 K.
  - item: Arsenic pressures of Table 19 below 1090 K
    kind: fault
    found: too low, by a factor that grows to 93 at 600 K for As2
    used: pressures that follow from the model
    evidence: >-
      The factor is close to exp(2 dG_fus(As)/RT), as if an activity against liquid As had been
      multiplied by the pressure over solid As.
