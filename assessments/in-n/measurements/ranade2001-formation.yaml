# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: ranade2001
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 9.2}
sigma_source: the authors'
values:
  - [298.15, -28.6]
