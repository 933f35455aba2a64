# Model-transcribed.
reference: Sirota (1968), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + As(s) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 683 and 743 K. Carried to 298 K it is -20.78 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [713, -22.12]
