# Model-transcribed.
reference: vassiliev2013
locator: Table 2
origin: evaluated
components: [IN, N]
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
  - [298.15, 19.127]
  - [600, 23.218]
  - [900, 24.713]
  - [1200, 25.832]
  - [1500, 26.844]
