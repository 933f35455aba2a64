# Model-transcribed.
reference: Lichter and Sommelet (1969), quoted in tmar1984
locator: Tables 6 and 14
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: formula
columns: [T/K, HM_FUS/kcal/mol]
sigma: {HM_FUS: 0.9}
sigma_source: the assessors' estimate; the authors give 0.40
values:
  - [1210, 17.58]
