# Model-transcribed.
reference: Chen et al. (1999), quoted in unland2003
locator: eq. 11
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: CPM
per: formula
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 3%}
sigma_source: assumed
comment: >-
  The source gives a fitted function and no points. The rows are that function at temperatures of
  our choice, and are not independent.
values:
  - [298.15, 34.030]
  - [450, 38.918]
  - [600, 42.287]
  - [750, 45.032]
  - [900, 47.353]
  - [1073, 49.590]
