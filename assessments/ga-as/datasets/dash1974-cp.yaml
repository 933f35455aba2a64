# Model-transcribed.
reference: Dash et al. (1974), quoted in tmar1984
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
  - [310, 11.419]
  - [645, 12.196]
  - [980, 12.974]
