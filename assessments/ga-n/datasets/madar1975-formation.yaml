# Model-transcribed.
reference: Madar et al. (1975), quoted in unland2003
locator: Table 2
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 16}
sigma_source: assumed; none is stated
disabled: true
reason: Derived from decomposition pressures, which the assessors considered directly instead.
values:
  - [298.15, -157.7]
