# Model-transcribed.
reference: Sirota (1968), quoted in tmar1984
locator: Tables 5 and 13
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kcal/mol]
sigma: {HM_FORM: 1.0}
sigma_source: the authors'
comment: Oxygen bomb calorimetry.
values:
  - [298.15, -20.96]
