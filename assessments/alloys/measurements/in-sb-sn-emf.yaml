# Model-transcribed.
format: 5
reference: vassiliev2001
locator: Table 6
origin: measured
components: [IN, SB, SN]
phases: [LIQUID]
output: EMF_IN
electrons: 1
reference_states: {IN: LIQUID}
columns: [X_IN, X_SB, X_SN, T/K, EMF_IN/mV]
sigma: {EMF_IN: 3}
sigma_source: assumed
comment: >-
  Copied by a language model from the transcription of M.E. Bustamante and K. Lilova
  (bustamante-lilova, CC BY 4.0). The paper was not opened.
values:
  - [0.1401, 0.5733, 0.2866, 766.4, 197.9]
  - [0.1666, 0.5001, 0.3333, 745.9, 173.17]
  - [0.1999, 0.6, 0.2001, 776.8, 176.35]
  - [0.2501, 0.2505, 0.4994, 749.3, 116.03]
  - [0.2502, 0.5, 0.2498, 767.3, 145.17]
  - [0.25, 0.6268, 0.1231, 789.4, 167.05]
  - [0.2997, 0.4008, 0.2995, 765.9, 120.03]
  - [0.3335, 0.3334, 0.3331, 757.8, 105.47]
  - [0.3332, 0.4991, 0.1669, 788.9, 129.52]
  - [0.4, 0.4, 0.2, 766, 100.39]
  - [0.4001, 0.2, 0.3999, 740.2, 73.88]
  - [0.4501, 0.45, 0.0999, 780.1, 99.04]
  - [0.5, 0.2501, 0.2499, 719.3, 65.8]
