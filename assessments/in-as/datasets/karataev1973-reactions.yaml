# Model-transcribed.
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.12}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1136 and 1215 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -10.31 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -19.48]
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1136 and 1215 K. Carried to 298 K it is -13.11
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1192, -12.12]
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + 0.25 As4(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.12}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1136 and 1215 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -10.30 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -19.48]
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + 0.25 As4(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1136 and 1215 K. Carried to 298 K it is -12.24
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1192, -12.79]
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.06}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1136 and 1215 K.
values:
  - [298.15, 54.50]
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1136 and 1215 K. Carried to 298 K it is 55.33 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1192, 53.60]
