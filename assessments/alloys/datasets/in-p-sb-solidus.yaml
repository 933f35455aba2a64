# Model-transcribed.
format: 2
reference: jim1973
locator: abstract
origin: measured
components: [IN, P, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C, Y_P]
sigma: {T: 5, Y_P: 0.005}
sigma_source: >-
  assumed
comment: >-
  The solid on the liquidus of the InP-InSb section. From an abstract or report, read by a language
  model; the original was not opened.
values:
  - [690, 0.985]
  - [565, 0.982]
