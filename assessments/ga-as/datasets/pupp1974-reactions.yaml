# Model-transcribed.
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.05}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1019 and 1238 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -20.65 kcal/mol.
values:
  - [298.15, -43.44]
---
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1019 and 1238 K. Carried to 298 K it is -44.20
  kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1134, -44.14]
---
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) = Ga(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.06}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1019 and 1238 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid.
values:
  - [298.15, 64.18]
---
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) = Ga(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: Reduced by the assessors from data between 1019 and 1238 K.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1126, 62.07]
