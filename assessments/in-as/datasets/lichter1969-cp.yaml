# Model-transcribed.
reference: Lichter and Sommelet (1969), quoted in tmar1984
locator: Tables 6 and 14
origin: evaluated
components: [IN, AS]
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
  - [298.15, 12.426]
  - [749, 13.339]
  - [1200, 14.253]
