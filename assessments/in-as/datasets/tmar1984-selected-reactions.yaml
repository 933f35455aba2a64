# Model-transcribed.
reference: tmar1984
locator: Table 10
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 2.0}
sigma_source: the assessors' estimate
comment: The value that the assessors adopted.
values:
  - [298.15, 54.4]
