# Model-transcribed.
reference: vassiliev2013
locator: Table 2
origin: evaluated
components: [IN, P]
phases: [ZINCBLENDE_B3]
output: CPM
per: atom
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.3}
sigma_source: the paper's, for its Table 2
comment: >-
  The source gives a fitted function and no points. The rows are that function at temperatures of
  our choice, and are not independent.
values:
  - [298.15, 23.139]
  - [561, 25.227]
  - [822, 26.477]
  - [1083, 27.587]
  - [1344, 28.655]
