# Model-transcribed.
reference: Hahn and Juza (1940), quoted in unland2003
locator: Table 2
origin: measured
components: [GA, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 4}
sigma_source: the authors'
comment: Combustion calorimetry.
disabled: true
reason: The assessors hold it superseded by Ranade et al.
values:
  - [298.15, -104.2]
