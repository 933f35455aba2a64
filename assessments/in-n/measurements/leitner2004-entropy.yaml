# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: leitner2004
origin: evaluated
components: [IN, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 2}
sigma_source: assumed
values:
  - [298.15, 42.51]
