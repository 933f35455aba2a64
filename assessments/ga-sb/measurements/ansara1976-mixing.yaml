# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: ansara1976
origin: evaluated
components: [GA, SB]
phases: [LIQUID]
output: HM_MIX
per: atom
columns: [T/K, X_SB, HM_MIX/cal/mol]
sigma: {HM_MIX: 50}
sigma_source: assumed
comment: >-
  Five points of the authors' fit to their calorimetry, x(1-x)(127.01 - 5162.35x + 7690.04x^2 -
  3773.45x^3). As transcribed by M.E. Bustamante and K. Lilova (bustamante-lilova), CC BY 4.0.
values:
  - [995, 0.1, -28.4]
  - [995, 0.3, -174.6]
  - [995, 0.5, -250.8]
  - [995, 0.7, -212.7]
  - [995, 0.9, -93.7]
