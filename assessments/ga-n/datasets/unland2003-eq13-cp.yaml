# Model-transcribed.
reference: unland2003
locator: eq. 13
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: CPM
per: formula
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 1%}
sigma_source: the paper's limit on its difference from eq. 11
comment: >-
  Eq. 11, adjusted by the assessors for use up to 4000 K. The source gives a fitted function and no
  points. The rows are that function at temperatures of our choice, and are not independent.
values:
  - [298.15, 34.170709]
  - [400, 37.559525]
  - [600, 41.974789]
  - [1000, 48.536300]
  - [1500, 55.136272]
  - [2000, 60.449325]
  - [3000, 67.490256]
  - [4000, 69.831331]
