# Model-transcribed.
reference: vassiliev2013
locator: Table 2
origin: calculated
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: CPM
per: atom
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.3}
sigma_source: the paper's, for its Table 2
comment: >-
  A prediction from the line in ln(Z_A + Z_B). The source gives a fitted function and no points. The
  rows are that function at temperatures of our choice, and are not independent.
values:
  - [298.15, 20.238]
  - [600, 22.773]
  - [900, 24.028]
  - [1200, 25.099]
  - [1500, 26.117]
