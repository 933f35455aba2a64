# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: peshek2008
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: T_DECOMP
columns: [T/K, P/bar]
sigma: {T: 30}
sigma_source: the authors'
comment: >-
  Disputed in J. Cryst. Growth 311 (2009) 3806.
values:
  - [1210, 1]
