# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: ansara1976
origin: evaluated
components: [GA, IN]
phases: [LIQUID]
output: HM_MIX
per: atom
columns: [T/K, X_IN, HM_MIX/cal/mol]
sigma: {HM_MIX: 50}
sigma_source: assumed
comment: >-
  Five points of the authors' fit to their calorimetry, 1060 x(1-x). As transcribed by M.E.
  Bustamante and K. Lilova (bustamante-lilova), CC BY 4.0.
values:
  - [995, 0.1, 95.4]
  - [995, 0.3, 222.6]
  - [995, 0.5, 265.0]
  - [995, 0.7, 222.6]
  - [995, 0.9, 95.4]
