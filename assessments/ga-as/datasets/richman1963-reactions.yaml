# Model-transcribed.
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.02}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.65 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -41.41]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. Carried to 298 K it is -71.77
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1459, -70.83]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.86}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.54 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -41.33]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. Carried to 298 K it is -61.90
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1450, -69.99]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.85}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1412 and 1508 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.31 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -41.10]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1412 and 1508 K. Carried to 298 K it is -74.00
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1472, -73.03]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.97}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.65 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -27.83]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. Carried to 298 K it is -55.95
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1459, -55.57]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.86}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.59 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -27.77]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. Carried to 298 K it is -48.55
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1450, -48.20]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.84}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1412 and 1508 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.36 kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [298.15, -27.54]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1412 and 1508 K. Carried to 298 K it is -60.21
  kcal/mol.
disabled: true
reason: >-
  Not used for the mean enthalpy of formation: at these temperatures the activity of the metal is
  far from one.
values:
  - [1472, -59.80]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.76}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1358 and 1511 K.
values:
  - [298.15, 54.44]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. Carried to 298 K it is 63.32 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1459, 61.05]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.12}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1358 and 1511 K.
values:
  - [298.15, 54.24]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1358 and 1511 K. Carried to 298 K it is 53.40 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1450, 51.16]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.12}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1412 and 1508 K.
values:
  - [298.15, 54.21]
---
reference: Richman (1963), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1412 and 1508 K. Carried to 298 K it is 62.09 kcal/mol.
disabled: true
reason: The assessors took their means from the third law; this is the same data again.
values:
  - [1472, 59.80]
