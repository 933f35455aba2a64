# Model-transcribed.
reference: Cox and Pool (1967), quoted in tmar1984
locator: Table 6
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
disabled: true
reason: Up to 9 % below Lichter and Sommelet, whose values the assessors used.
values:
  - [298.15, 11.196]
  - [749, 12.098]
  - [1200, 13.000]
