# Model-transcribed.
reference: Ranade et al. (2000), quoted in unland2003
locator: Table 2
origin: measured
components: [GA, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 16}
sigma_source: the authors'
comment: Drop solution calorimetry at 975 K.
values:
  - [298.15, -156.8]
