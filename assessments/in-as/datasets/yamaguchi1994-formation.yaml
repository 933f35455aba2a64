# Model-transcribed.
reference: yamaguchi1994
locator: abstract
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 1.0}
sigma_source: the authors'
comment: >-
  Tin solution calorimetry. Taken from the abstract by a language model; the full paper was not
  opened.
values:
  - [298.15, -60.0]
