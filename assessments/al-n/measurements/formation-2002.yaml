# Model-transcribed at second hand; the paper was not opened.
reference: "J. Am. Ceram. Soc. 85 (2002) 889"
origin: measured
components: [AL, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 1.0}
sigma_source: as quoted
values:
  - [298.15, -308.2]
