# Model-transcribed.
reference: Abbasov et al. (1966), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + As(s) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.15}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 637 and 741 K. It gives an enthalpy of formation of
  -17.47 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [298.15, -17.47]
---
reference: Abbasov et al. (1966), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + As(s) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 637 and 741 K. Carried to 298 K it is -18.57 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [689, -19.91]
