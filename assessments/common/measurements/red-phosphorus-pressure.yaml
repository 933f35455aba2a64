# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: doi:10.1149/1.2401931
origin: evaluated
components: [P]
phases: [RED_P]
output: P_TOTAL
columns: [T/K, P_TOTAL/atm]
sigma: {P_TOTAL: 10%}
sigma_source: assumed
comment: >-
  One point of ln(p/atm) = 16.5 - 10800/T, for commercial red P above 450 °C. The model's red P is
  the crystalline form.
values:
  - [800, 20.1]
