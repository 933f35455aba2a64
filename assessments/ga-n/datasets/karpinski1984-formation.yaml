# Model-transcribed.
reference: Karpinski and Porowski (1984), quoted in unland2003
locator: Table 2
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 3}
sigma_source: the authors'
disabled: true
reason: Derived from decomposition pressures, which the assessors considered directly instead.
values:
  - [298.15, -157.7]
