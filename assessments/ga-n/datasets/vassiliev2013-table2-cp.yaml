# Model-transcribed.
reference: vassiliev2013
locator: Table 2
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: CPM
per: atom
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.3}
sigma_source: the paper's, for its Table 2
comment: >-
  The source gives a fitted function and no points. The rows are that function at temperatures of
  our choice, and are not independent.
values:
  - [298.15, 17.483]
  - [600, 22.663]
  - [900, 24.249]
  - [1200, 25.315]
  - [1500, 26.231]
