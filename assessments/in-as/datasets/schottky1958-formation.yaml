# Model-transcribed.
reference: Schottky and Bever (1958), quoted in tmar1984
locator: Table 14
origin: evaluated
components: [IN, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kcal/mol]
sigma: {HM_FORM: 0.7}
sigma_source: the assessors' estimate
comment: Solution calorimetry, as corrected by the assessors for the loss of As4.
values:
  - [298.15, -15.1]
---
reference: Schottky and Bever (1958), quoted in tmar1984
locator: Table 6
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kcal/mol]
sigma: {HM_FORM: 0.12}
sigma_source: the authors'
disabled: true
reason: The assessors replaced it by the corrected value above.
values:
  - [298.15, -14.8]
