# Model-transcribed.
reference: Cox and Pool (1967), quoted in tmar1984
locator: Table 14
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: formula
columns: [T/K, HM_FUS/kcal/mol]
sigma: {HM_FUS: 1.8}
sigma_source: the assessors' estimate
comment: No temperature is printed with it; the assessors' melting point stands in.
values:
  - [1212, 18.4]
