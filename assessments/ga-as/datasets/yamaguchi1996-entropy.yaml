# Model-transcribed.
reference: yamaguchi1996
locator: abstract
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 1%}
sigma_source: assumed; none is stated
comment: >-
  Adiabatic calorimetry. Taken from the abstract by a language model; the full paper was not opened.
values:
  - [298.15, 64.1]
