# Model-transcribed.
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.52}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1031 and 1136 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -20.52 kcal/mol.
values:
  - [298.15, -43.31]
---
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1031 and 1136 K. Carried to 298 K it is -34.81
  kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1087, -34.87]
---
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.37}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1031 and 1136 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -16.86 kcal/mol.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [298.15, -26.04]
---
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1031 and 1136 K. Carried to 298 K it is -17.43
  kcal/mol.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [1087, -17.87]
---
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.94}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1031 and 1136 K.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [298.15, 69.08]
---
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1031 and 1136 K. Carried to 298 K it is 69.51 kcal/mol.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [1087, 67.98]
