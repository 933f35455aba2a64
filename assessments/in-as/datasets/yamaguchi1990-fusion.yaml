# Model-transcribed.
reference: yamaguchi1990
locator: abstract
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: atom
columns: [T/K, HM_FUS/kJ/mol]
sigma: {HM_FUS: 0.14}
sigma_source: the authors'
comment: >-
  Drop calorimetry. Taken from the abstract by a language model; the full paper was not opened.
values:
  - [1221, 37.92]
