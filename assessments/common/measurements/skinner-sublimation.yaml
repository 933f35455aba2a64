# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: skinner
origin: measured
components: [AS]
phases: [RHOMBOHEDRAL_A7]
output: P_TOTAL
columns: [T/°C, P_TOTAL/atm]
sigma: {T: 2, P_TOTAL: 1%}
sigma_source: the author's for T; assumed for the pressure
comment: >-
  Arsenic sublimes at 1 atm.
values:
  - [611, 1]
