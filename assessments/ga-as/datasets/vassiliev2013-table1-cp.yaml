# Model-transcribed.
reference: vassiliev2013
locator: Table 1
origin: evaluated
components: [GA, AS]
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
  - [298.15, 23.332]
  - [600, 25.394]
  - [900, 26.706]
  - [1200, 27.910]
  - [1500, 29.083]
