# Model-transcribed.
format: 2
reference: ishida1988
locator: abstract
origin: measured
components: [GA, AS, SB]
phases: [LIQUID, ZINCBLENDE_B3, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C]
sigma: {T: 5}
sigma_source: >-
  assumed
comment: >-
  Of the GaAs-GaSb section. Its gap is asymmetric, which one regular term cannot follow. From an
  abstract or report, read by a language model; the original was not opened.
values:
  - [745]
