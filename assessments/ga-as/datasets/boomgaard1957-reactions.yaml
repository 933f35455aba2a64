# Model-transcribed.
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.72}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1054 and 1458 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -15.65 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -38.44]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1054 and 1458 K. Carried to 298 K it is -25.65
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1393, -24.31]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.74}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1054 and 1458 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -15.66 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -24.84]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1054 and 1458 K. Carried to 298 K it is -12.37
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1393, -11.04]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.14}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1054 and 1458 K.
values:
  - [298.15, 54.36]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1054 and 1458 K. Carried to 298 K it is 55.23 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1393, 53.08]
