# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: skinner
origin: measured
components: [AS, SB]
phases: [LIQUID, RHOMBOHEDRAL_A7, GAS]
output: ZPF
columns: [T/°C, P/atm, X_AS(LIQUID)/at%, X_AS(RHOMBOHEDRAL_A7)/at%, X_AS(GAS)/at%]
sigma: {T: 3, X_AS(LIQUID): 2, X_AS(RHOMBOHEDRAL_A7): 2, X_AS(GAS): 2}
sigma_source: the author's for T; assumed for the compositions
values:
  - [666, 1, 45.5, 62, 89]
