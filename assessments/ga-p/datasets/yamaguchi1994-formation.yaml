# Model-transcribed.
reference: yamaguchi1994
locator: abstract
origin: measured
components: [GA, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
reference_states: {P: RED_P}
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 1.7}
sigma_source: the authors'
comment: >-
  Tin solution calorimetry. Taken from the abstract by a language model; the full paper was not
  opened.
values:
  - [298.15, -103.2]
