# Model-transcribed.
reference: yamaguchi1990
locator: abstract
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: atom
columns: [T/K, HM_FUS/kJ/mol]
sigma: {HM_FUS: 0.1}
sigma_source: the authors'
comment: >-
  Drop calorimetry. Taken from the abstract by a language model; the full paper was not opened.
values:
  - [1514, 53.36]
