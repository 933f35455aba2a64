# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Combustion calorimetry 1, quoted in Metall. Trans. A 23 (1992) 3141"
origin: measured
components: [AL, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 7.0}
sigma_source: as quoted
comment: Recalculated there. That it is for a mole of AlN is our reading.
values:
  - [298.15, -299.3]
---
reference: "Combustion calorimetry 2, quoted in Metall. Trans. A 23 (1992) 3141"
origin: measured
components: [AL, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 1.7}
sigma_source: as quoted
comment: Recalculated there. That it is for a mole of AlN is our reading.
values:
  - [298.15, -316.4]
