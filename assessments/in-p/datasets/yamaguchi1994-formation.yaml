# Model-transcribed.
reference: yamaguchi1994
locator: abstract
origin: measured
components: [IN, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
reference_states: {P: RED_P}
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 4.4}
sigma_source: the authors'
comment: >-
  Tin solution calorimetry. Taken from the abstract by a language model; the full paper was not
  opened.
values:
  - [298.15, -70.2]
