# Model-transcribed.
reference: Goldfinger and Jeunehomme (1959), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.27}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 942 and 1098 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -17.51 kcal/mol.
disabled: true
reason: >-
  Not among those that the assessors selected (Table 12); they suspect an evaporation coefficient
  below one.
values:
  - [298.15, -40.30]
---
reference: Goldfinger and Jeunehomme (1959), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 942 and 1098 K. Carried to 298 K it is -43.48 kcal/mol.
disabled: true
reason: >-
  Not among those that the assessors selected (Table 12); they suspect an evaporation coefficient
  below one.
values:
  - [1027, -42.93]
