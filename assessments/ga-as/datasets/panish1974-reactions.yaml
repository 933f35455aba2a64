# Model-transcribed.
reference: Panish (1974), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.12}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1291 and 1435 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -20.74 kcal/mol.
values:
  - [298.15, -43.53]
---
reference: Panish (1974), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1291 and 1435 K. Carried to 298 K it is -25.64
  kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1362, -24.98]
