# Model-transcribed.
reference: leitner2003
locator: abstract
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: CPM
per: formula
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 3%}
sigma_source: assumed
comment: >-
  Taken from the abstract by a language model; the full paper was not opened. The source gives a
  fitted function and no points. The rows are that function at temperatures of our choice, and are
  not independent.
values:
  - [320, 37.413]
  - [500, 45.480]
  - [700, 49.608]
  - [900, 52.082]
  - [1100, 53.911]
  - [1270, 55.223]
