reference: liang2013
locator: its parameters
origin: calculated
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 5}
sigma_source: assumed
comment: Calculated from al-p/liang2013, against white P.
values:
  - [298.15, -163.20]
---
reference: liang2013
locator: its parameters
origin: calculated
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 2}
sigma_source: assumed
comment: Calculated from al-p/liang2013.
values:
  - [298.15, 36.00]
