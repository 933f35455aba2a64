# Model-transcribed.
reference: unland2003
locator: Table 6
origin: calculated
components: [GA, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 0.5}
sigma_source: "assumed: half of the last printed digit"
comment: The assessors' choice, which their parameters then give back.
values:
  - [298.15, -140]
---
reference: unland2003
locator: Table 6
origin: calculated
components: [GA, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 0.5}
sigma_source: "assumed: half of the last printed digit"
comment: The assessors' choice, which their parameters then give back.
values:
  - [298.15, 26]
