# Model-transcribed.
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.55}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1435 and 1512 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -17.30 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -40.09]
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1435 and 1512 K. Carried to 298 K it is -111.56
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1487, -110.53]
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.53}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1435 and 1512 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -17.34 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -26.52]
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1435 and 1512 K. Carried to 298 K it is -96.37
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1487, -95.93]
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.22}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1435 and 1512 K.
values:
  - [298.15, 54.29]
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1435 and 1512 K. Carried to 298 K it is 60.69 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1487, 58.39]
