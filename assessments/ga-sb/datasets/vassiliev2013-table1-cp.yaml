# Model-transcribed.
reference: vassiliev2013
locator: Table 1
origin: evaluated
components: [GA, SB]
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
  - [298.15, 24.340]
  - [471, 25.367]
  - [642, 26.382]
  - [813, 27.398]
  - [985, 28.420]
