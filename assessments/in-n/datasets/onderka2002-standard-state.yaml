reference: onderka2002
locator: its parameters
origin: calculated
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 5}
sigma_source: assumed
comment: Calculated from in-n/onderka2002.
values:
  - [298.15, -28.60]
---
reference: onderka2002
locator: its parameters
origin: calculated
components: [IN, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 2}
sigma_source: assumed
comment: Calculated from in-n/onderka2002.
values:
  - [298.15, 31.61]
