# Model-transcribed.
format: 5
reference: katayama1998
locator: Table 1
origin: measured
components: [GA, SB, SN]
phases: [LIQUID]
output: EMF_GA
electrons: 3
reference_states: {GA: LIQUID}
columns: [X_GA, X_SB, X_SN, T/K, EMF_GA/mV]
sigma: {EMF_GA: 1}
sigma_source: assumed
comment: >-
  Copied by a language model from the transcription of M.E. Bustamante and K. Lilova
  (bustamante-lilova, CC BY 4.0). The paper was not opened.
values:
  - [0.1, 0.675, 0.225, 1073, 83.34]
  - [0.3, 0.525, 0.175, 1073, 44.15]
  - [0.5, 0.375, 0.125, 1073, 22.69]
  - [0.75, 0.1875, 0.0625, 1073, 8.2]
  - [0.9, 0.075, 0.025, 1073, 2.96]
  - [0.1, 0.45, 0.45, 1073, 71.59]
  - [0.3, 0.35, 0.35, 1073, 39.4]
  - [0.5, 0.25, 0.25, 1073, 21.74]
  - [0.75, 0.125, 0.125, 1073, 6.93]
  - [0.9, 0.05, 0.05, 1073, 2.89]
  - [0.1, 0.225, 0.675, 1073, 65.86]
  - [0.3, 0.175, 0.525, 1073, 33.21]
  - [0.5, 0.125, 0.375, 1073, 19.89]
  - [0.75, 0.0625, 0.1875, 1073, 7.86]
  - [0.9, 0.025, 0.075, 1073, 2.3]
