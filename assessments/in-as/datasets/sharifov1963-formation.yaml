# Model-transcribed.
reference: Sharifov et al. (1963), quoted in tmar1984
locator: Tables 6 and 14
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kcal/mol]
sigma: {HM_FORM: 1.0}
sigma_source: the assessors' estimate; the authors give 0.8
comment: Synthesis in a bomb calorimeter.
values:
  - [298.15, -13.8]
