# Model-transcribed.
format: 5
reference: gerdes1981
locator: Table 1, whose rows seem shifted by one
origin: measured
components: [GA, SB, SN]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [X_GA, X_SB, X_SN, T/K]
sigma: {T: 5}
sigma_source: assumed
comment: >-
  Copied by a language model from the transcription of M.E. Bustamante and K. Lilova
  (bustamante-lilova, CC BY 4.0). The paper was not opened.
values:
  - [0.48, 0.48, 0.04, 973]
  - [0.475, 0.475, 0.05, 971]
  - [0.47, 0.47, 0.06, 956]
  - [0.45, 0.45, 0.1, 941]
  - [0.425, 0.425, 0.15, 930]
  - [0.4, 0.4, 0.2, 914]
  - [0.375, 0.375, 0.25, 893]
  - [0.35, 0.35, 0.3, 862]
  - [0.3, 0.3, 0.4, 827]
  - [0.25, 0.25, 0.5, 795]
  - [0.2, 0.2, 0.6, 752]
  - [0.15, 0.15, 0.7, 689]
  - [0.1, 0.1, 0.8, 652]
  - [0.075, 0.075, 0.85, 621]
  - [0.05, 0.05, 0.9, 607]
