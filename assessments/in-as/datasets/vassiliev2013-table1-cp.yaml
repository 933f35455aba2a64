# Model-transcribed.
reference: vassiliev2013
locator: Table 1
origin: evaluated
components: [IN, AS]
phases: [ZINCBLENDE_B3]
output: CPM
per: atom
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.5}
sigma_source: assumed
comment: >-
  The source gives a fitted function and no points. The rows are that function at temperatures of
  our choice, and are not independent.
values:
  - [298.15, 23.673]
  - [525, 25.891]
  - [750, 27.711]
  - [975, 29.456]
  - [1200, 31.177]
