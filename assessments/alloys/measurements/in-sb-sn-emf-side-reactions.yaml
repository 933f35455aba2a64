# Model-transcribed.
format: 5
reference: vassiliev2001
locator: Table 6, alloys 13 to 16, which had side reactions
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
  - [0.0503, 0.5, 0.4497, 702.2, 228.5]
  - [0.05, 0.4749, 0.4751, 694.8, 219.48]
  - [0.1002, 0.5003, 0.3996, 742.8, 207.56]
  - [0.1112, 0.4444, 0.4444, 728.7, 190.02]
