# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: vassiliev2001
locator: Table 3
origin: evaluated
components: [IN, SB]
phases: [LIQUID]
output: EMF_IN
electrons: 1
columns: [T/K, X_SB, EMF_IN/mV]
sigma: {EMF_IN: 1}
sigma_source: assumed
comment: >-
  The ends of the authors' lines through 83 readings, 64.43 + 0.07042 T and 67.46 + 0.07833 T mV,
  against liquid In. Partly below the model's liquidus. As transcribed by M.E. Bustamante and K.
  Lilova (bustamante-lilova), CC BY 4.0.
values:
  - [770, 0.5717, 118.65]
  - [830, 0.5717, 122.88]
  - [770, 0.6002, 127.77]
  - [820, 0.6002, 131.69]
