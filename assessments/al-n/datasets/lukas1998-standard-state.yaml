reference: lukas1998
locator: its parameters
origin: calculated
components: [AL, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 5}
sigma_source: assumed
comment: Calculated from al-n/lukas1998.
values:
  - [298.15, -317.98]
---
reference: lukas1998
locator: its parameters
origin: calculated
components: [AL, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 2}
sigma_source: assumed
comment: Calculated from al-n/lukas1998.
values:
  - [298.15, 20.16]
