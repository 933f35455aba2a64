# Model-transcribed.
reference: tmar1984
locator: Table 13
origin: evaluated
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: CPM
per: atom
columns: [T/K, CPM/(cal/mol/K)]
sigma: {CPM: 5%}
sigma_source: the assessors' estimate
comment: >-
  Per mole of atoms, unlike Table 14. The source gives a fitted function and no points. The rows are
  that function at temperatures of our choice, and are not independent.
disabled: true
reason: >-
  The assessors' mean of Dash et al. and of Lichter and Sommelet, which are here in their own right.
values:
  - [298.15, 5.804]
  - [900, 6.405]
  - [1513, 7.016]
