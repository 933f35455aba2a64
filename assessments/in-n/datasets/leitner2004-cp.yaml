# Model-transcribed.
reference: leitner2004
locator: abstract
origin: evaluated
components: [IN, N]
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
  - [305, 38.504]
  - [450, 43.517]
  - [600, 46.392]
  - [774, 48.727]
