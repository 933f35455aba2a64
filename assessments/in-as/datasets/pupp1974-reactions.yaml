# Model-transcribed.
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.21}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 918 and 1083 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -14.58 kcal/mol.
values:
  - [298.15, -37.37]
---
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 918 and 1083 K. Carried to 298 K it is -40.63 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1000, -40.15]
