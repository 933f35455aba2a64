# Model-transcribed.
format: 5
reference: gerdes1981
locator: Fig. 1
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
  - [0.48, 0.48, 0.04, 968.2]
  - [0.45, 0.45, 0.1, 953.4]
  - [0.425, 0.425, 0.15, 941.1]
  - [0.4, 0.4, 0.2, 927.9]
  - [0.375, 0.375, 0.25, 914.8]
  - [0.35, 0.35, 0.3, 893.3]
  - [0.3, 0.3, 0.4, 861.8]
  - [0.25, 0.25, 0.5, 830]
  - [0.2, 0.2, 0.6, 791.5]
  - [0.15, 0.15, 0.7, 747.2]
  - [0.1, 0.1, 0.8, 694.8]
  - [0.075, 0.075, 0.85, 653.2]
  - [0.05, 0.05, 0.9, 622.1]
