# Model-transcribed.
reference: yamaguchi1990
locator: abstract
origin: measured
components: [IN, P]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K]
sigma: {T: 1}
sigma_source: the authors'
comment: >-
  Drop calorimetry. Taken from the abstract by a language model; the full paper was not opened.
values:
  - [1340]
