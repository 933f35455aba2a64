# Model-transcribed.
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.22}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 888 and 1190 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -21.05 kcal/mol.
values:
  - [298.15, -43.84]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 888 and 1190 K. Carried to 298 K it is -46.05 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1049, -46.20]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.14}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 888 and 1190 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -19.41 kcal/mol.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [298.15, -28.59]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 888 and 1190 K. Carried to 298 K it is -31.17 kcal/mol.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [1093, -31.61]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.57}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 888 and 1190 K.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [298.15, 60.65]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 888 and 1190 K. Carried to 298 K it is 58.28 kcal/mol.
disabled: true
reason: >-
  The assessors distrust As4 in mass spectrometry, where it re-evaporates in the ion source.
values:
  - [1093, 56.74]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) = Ga(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.12}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 888 and 1190 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid.
values:
  - [298.15, 65.35]
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) = Ga(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: Reduced by the assessors from data between 888 and 1190 K.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1033, 63.42]
