reference: tmar1984
range: [200, 1700]
figures: {hydrogen: Fig. 5, vapour: Fig. 7, phase: Fig. 9}
include: [arsenic-1984.tdb]
notes:
  - The paper's Ga (Hultgren) is not printed, so SGTE's stands in. Ga and GaAs gas are those of ansara1994.
  - Its arsenic is not SGTE's. Do not merge this file with the others.
errata:
  - item: Entropy term of the Gibbs energy of formation of GaAs
    kind: misprint
    found: 1.849 T cal/mol
    used: 2.238 T cal/mol
    evidence: >-
      The paper's own S298 of 16.05 cal/(mol K), less those of solid As (8.53) and Ga (9.758),
      gives 2.238. The
      printed term contradicts it, and would melt GaAs at 1545 K.
  - item: Arsenic pressures of Table 18 below 1090 K
    kind: fault
    found: too low, by a factor that grows to 10 at 800 K for As2
    used: pressures that follow from the model
    evidence: >-
      The factor is close to exp(2 dG_fus(As)/RT), as if an activity against liquid As had been
      multiplied by the pressure over solid As.
