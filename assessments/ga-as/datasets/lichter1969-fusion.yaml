# Model-transcribed.
reference: Lichter and Sommelet (1969), quoted in tmar1984
locator: Tables 5 and 13
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: formula
columns: [T/K, HM_FUS/kcal/mol]
sigma: {HM_FUS: 1.3}
sigma_source: the assessors' estimate; the authors give 0.60
values:
  - [1513, 25.18]
