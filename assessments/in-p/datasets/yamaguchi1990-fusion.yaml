# Model-transcribed.
reference: yamaguchi1990
locator: abstract
origin: measured
components: [IN, P]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: atom
columns: [T/K, HM_FUS/kJ/mol]
sigma: {HM_FUS: 0.09}
sigma_source: the authors'
comment: >-
  Drop calorimetry. Taken from the abstract by a language model; the full paper was not opened.
values:
  - [1340, 44.09]
