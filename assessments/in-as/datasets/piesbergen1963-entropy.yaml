# Model-transcribed.
reference: Piesbergen (1963) and Holste (1972), quoted in tmar1984
locator: Tables 6 and 14
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3]
output: SM
per: formula
columns: [T/K, SM/(cal/mol/K)]
sigma: {SM: 0.9}
sigma_source: the assessors' estimate; the authors give 0.1
values:
  - [298.15, 18.1]
