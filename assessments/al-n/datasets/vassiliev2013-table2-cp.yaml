# Model-transcribed.
reference: vassiliev2013
locator: Table 2
origin: evaluated
components: [AL, N]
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
  - [298.15, 15.146]
  - [600, 22.009]
  - [900, 23.673]
  - [1200, 24.585]
  - [1500, 25.279]
