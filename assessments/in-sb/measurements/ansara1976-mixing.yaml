# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: ansara1976
origin: evaluated
components: [IN, SB]
phases: [LIQUID]
output: HM_MIX
per: atom
columns: [T/K, X_SB, HM_MIX/cal/mol]
sigma: {HM_MIX: 50}
sigma_source: assumed
comment: >-
  Five points of the authors' fit to their calorimetry, x(1-x)(-2793.77 - 4726.20x + 11152.29x^2 -
  5970.45x^3). As transcribed by M.E. Bustamante and K. Lilova (bustamante-lilova), CC BY 4.0.
values:
  - [995, 0.1, -284.5]
  - [995, 0.3, -707.5]
  - [995, 0.5, -778.8]
  - [995, 0.7, -563.9]
  - [995, 0.9, -213.0]
