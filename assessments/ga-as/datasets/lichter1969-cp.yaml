# Model-transcribed.
reference: Lichter and Sommelet (1969), quoted in tmar1984
locator: Table 5
origin: evaluated
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: CPM
per: formula
columns: [T/K, CPM/(cal/mol/K)]
sigma: {CPM: 5%}
sigma_source: the assessors' estimate
comment: >-
  The source gives a fitted function and no points. The rows are that function at temperatures of
  our choice, and are not independent.
values:
  - [421, 12.030]
  - [967, 12.938]
  - [1513, 13.846]
