# Model-transcribed.
format: 5
reference: gerdes1981
locator: Table 1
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
  - [0.49, 0.49, 0.02, 790]
  - [0.48, 0.48, 0.04, 783]
  - [0.47, 0.47, 0.06, 779]
  - [0.45, 0.45, 0.1, 777]
  - [0.425, 0.425, 0.15, 769]
  - [0.4, 0.4, 0.2, 753]
  - [0.375, 0.375, 0.25, 742]
  - [0.35, 0.35, 0.3, 728]
  - [0.325, 0.325, 0.35, 716]
  - [0.3, 0.3, 0.4, 692]
  - [0.275, 0.275, 0.45, 675]
  - [0.25, 0.25, 0.5, 660]
  - [0.225, 0.225, 0.55, 648]
  - [0.2, 0.2, 0.6, 628]
  - [0.175, 0.175, 0.65, 611]
  - [0.15, 0.15, 0.7, 606]
  - [0.125, 0.125, 0.75, 547]
  - [0.1, 0.1, 0.8, 546]
  - [0.09, 0.09, 0.82, 531]
  - [0.075, 0.075, 0.85, 529]
  - [0.07, 0.07, 0.86, 521]
