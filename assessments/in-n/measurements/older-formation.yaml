# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Hahn (1940), quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 2}
sigma_source: as quoted
comment: By bomb combustion. Ranade's solution calorimetry, which the assessment follows, is later.
disabled: true
values:
  - [298.15, -19.2]
---
reference: "MacChesney (1970), quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 20}
sigma_source: assumed
comment: From the slope of a pressure against temperature, which the assessment does not follow.
disabled: true
values:
  - [298.15, -143.5]
---
reference: "Vorobev (1971), static, quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 42}
sigma_source: as quoted
comment: From the slope of a pressure against temperature, which the assessment does not follow.
disabled: true
values:
  - [298.15, -113]
---
reference: "Vorobev (1971), Knudsen cell, quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 6}
sigma_source: as quoted
comment: From the slope of a pressure against temperature, which the assessment does not follow.
disabled: true
values:
  - [298.15, -132.6]
---
reference: "Vorobev (1973), quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 19}
sigma_source: as quoted
comment: From the slope of a pressure against temperature, which the assessment does not follow.
disabled: true
values:
  - [298.15, -136.4]
---
reference: "Gordienko (1977), quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 3}
sigma_source: as quoted
comment: From the slope of a pressure against temperature, which the assessment does not follow.
disabled: true
values:
  - [298.15, -127.6]
---
reference: "Jones (1987), quoted in onderka2002"
origin: measured
components: [IN, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 7}
sigma_source: as quoted
comment: From the slope of a pressure against temperature, which the assessment does not follow.
disabled: true
values:
  - [298.15, -131.4]
