# Model-transcribed.
format: 5
reference: gerdes1981
locator: Fig. 2
origin: measured
components: [IN, SB, SN]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [X_IN, X_SB, X_SN, T/K]
sigma: {T: 5}
sigma_source: assumed
comment: >-
  Copied by a language model from the transcription of M.E. Bustamante and K. Lilova
  (bustamante-lilova, CC BY 4.0). The paper was not opened.
values:
  - [0.45, 0.45, 0.1, 782.1]
  - [0.425, 0.425, 0.15, 769.4]
  - [0.4, 0.4, 0.2, 757.4]
  - [0.375, 0.375, 0.25, 743.8]
  - [0.35, 0.35, 0.3, 728.6]
  - [0.325, 0.325, 0.35, 716.5]
  - [0.3, 0.3, 0.4, 691]
  - [0.275, 0.275, 0.45, 676.4]
  - [0.25, 0.25, 0.5, 661.9]
  - [0.225, 0.225, 0.55, 647.4]
  - [0.2, 0.2, 0.6, 632.3]
  - [0.175, 0.175, 0.65, 611.7]
  - [0.15, 0.15, 0.7, 603.2]
  - [0.1, 0.1, 0.8, 559.9]
  - [0.075, 0.075, 0.85, 529.8]
