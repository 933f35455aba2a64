# Model-transcribed.
reference: vassiliev2013
locator: Table 1
origin: evaluated
components: [GA, P]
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
  - [298.15, 22.067]
  - [600, 24.382]
  - [900, 24.974]
  - [1200, 25.316]
  - [1500, 25.587]
