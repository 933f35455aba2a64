# Model-transcribed.
reference: Rubinshteiin et al. (cited by Sirota, 1968), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1000 and 1300 K. Carried to 298 K it is -84.2 kcal/mol.
disabled: true
reason: Far from every other study, and not among those that the assessors selected (Table 11).
values:
  - [1150, -84.2]
---
reference: Rubinshteiin et al. (cited by Sirota, 1968), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1000 and 1300 K. Carried to 298 K it is -88.1 kcal/mol.
disabled: true
reason: Far from every other study, and not among those that the assessors selected (Table 11).
values:
  - [1150, -88.5]
