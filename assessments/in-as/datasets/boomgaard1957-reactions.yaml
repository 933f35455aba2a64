# Model-transcribed.
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 2.10}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1004 and 1201 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -8.95 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -31.74]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + 0.5 As2(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1004 and 1201 K. Carried to 298 K it is +0.98 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1156, 1.76]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(s) + 0.25 As4(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 2.04}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1004 and 1201 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -8.98 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -18.16]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: In(l) + 0.25 As4(g) = InAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1004 and 1201 K. Carried to 298 K it is -11.91
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1156, -13.39]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 10, third law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.61}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1004 and 1201 K.
values:
  - [298.15, 54.32]
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 10, second law
origin: evaluated
components: [IN, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1004 and 1201 K. Carried to 298 K it is 50.51 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1156, 48.85]
