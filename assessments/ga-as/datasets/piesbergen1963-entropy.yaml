# Model-transcribed.
reference: Piesbergen (1963) and Holste (1972), quoted in tmar1984
locator: Tables 5 and 13
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: SM
per: formula
columns: [T/K, SM/(cal/mol/K)]
sigma: {SM: 0.8}
sigma_source: the assessors' estimate; the authors give 0.1
values:
  - [298.15, 15.34]
