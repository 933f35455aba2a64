# Model-transcribed.
reference: vassiliev2013
locator: Table 2
origin: evaluated
components: [AL, AS]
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
  - [298.15, 21.962]
  - [600, 24.431]
  - [900, 25.739]
  - [1200, 26.880]
  - [1500, 27.973]
