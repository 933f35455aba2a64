# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Mah (1961), quoted in onderka2002"
origin: evaluated
components: [AL, N]
phases: [WURTZITE_B4]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 2}
sigma_source: assumed
comment: Whether it was measured or derived is not stated.
values:
  - [298.15, -318.4]
---
reference: "Mah (1961), quoted in onderka2002"
origin: evaluated
components: [AL, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 0.4}
sigma_source: assumed
comment: Whether it was measured or derived is not stated.
values:
  - [298.15, 20.1]
---
reference: "Koshchenko (1984), quoted in onderka2002"
origin: evaluated
components: [AL, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 0.4}
sigma_source: assumed
comment: Whether it was measured or derived is not stated.
values:
  - [298.15, 19.69]
---
reference: "Mah (1961), quoted in onderka2002"
origin: evaluated
components: [AL, N]
phases: [WURTZITE_B4]
output: CPM
per: formula
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.4}
sigma_source: assumed
comment: Whether it was measured or derived is not stated.
values:
  - [298.15, 30.04]
---
reference: "Koshchenko (1984), quoted in onderka2002"
origin: evaluated
components: [AL, N]
phases: [WURTZITE_B4]
output: CPM
per: formula
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.4}
sigma_source: assumed
comment: Whether it was measured or derived is not stated.
values:
  - [298.15, 30.25]
---
reference: "Strelchenko (1984), quoted in onderka2002"
origin: evaluated
components: [AL, N]
phases: [WURTZITE_B4]
output: CPM
per: formula
columns: [T/K, CPM/(J/mol/K)]
sigma: {CPM: 0.4}
sigma_source: assumed
comment: Whether it was measured or derived is not stated.
values:
  - [298.15, 34.6]
