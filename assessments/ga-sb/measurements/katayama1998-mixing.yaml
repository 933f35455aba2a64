# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: katayama1998
origin: evaluated
components: [GA, SB]
phases: [LIQUID]
output: GM_MIX
per: atom
columns: [T/K, X_SB, GM_MIX/J/mol]
sigma: {GM_MIX: 300}
sigma_source: assumed
comment: >-
  Five points of a fit to EMF between 1000 and 1200 K, with ideal mixing added: L0 = -832.8 - 6.6885
  T, L1 = 5598.3 - 6.6301 T and L2 = -120.56 - 1.1081 T, in x(Ga) - x(Sb). As transcribed by M.E.
  Bustamante and K. Lilova (bustamante-lilova), CC BY 4.0.
values:
  - [1100, 0.1, -3909]
  - [1100, 0.3, -7494]
  - [1100, 0.5, -8387]
  - [1100, 0.7, -7210]
  - [1100, 0.9, -3665]
