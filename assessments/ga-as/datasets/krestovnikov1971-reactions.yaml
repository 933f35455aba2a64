# Model-transcribed.
reference: Krestovnikov et al. (1971), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + As(s) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.15}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 638 and 741 K. It gives an enthalpy of formation of
  -16.83 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [298.15, -16.83]
---
reference: Krestovnikov et al. (1971), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + As(s) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 638 and 741 K. Carried to 298 K it is -19.97 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [684, -21.31]
