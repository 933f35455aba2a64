# Model-transcribed.
reference: Krestovnikov et al. (1971), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + As(s) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.04}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 633 and 784 K. It gives an enthalpy of formation of
  -12.60 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [298.15, -12.60]
---
reference: Krestovnikov et al. (1971), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + As(s) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 633 and 784 K. Carried to 298 K it is -11.58 kcal/mol.
disabled: true
reason: >-
  The assessors discarded all EMF studies: they reproduce poorly, and the optimisation did not
  converge with them.
values:
  - [707, -12.36]
