# Model-transcribed.
reference: tmar1984
locator: Table 9
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 2.00}
sigma_source: the assessors' estimate
comment: The value that the assessors adopted.
values:
  - [298.15, 54.40]
---
reference: Hultgren et al. (1973), quoted in tmar1984
locator: Table 9
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) = Ga(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.5}
sigma_source: the assessors' estimate
comment: The value that the assessors adopted.
values:
  - [298.15, 65.0]
