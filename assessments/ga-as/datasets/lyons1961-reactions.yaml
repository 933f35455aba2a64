# Model-transcribed.
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.32}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1324 and 1469 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.97 kcal/mol.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values:
  - [298.15, -41.76]
---
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1324 and 1469 K. Carried to 298 K it is -78.38
  kcal/mol.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values:
  - [1401, -77.61]
---
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.31}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1324 and 1469 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -18.97 kcal/mol.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values:
  - [298.15, -28.15]
---
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1324 and 1469 K. Carried to 298 K it is -64.71
  kcal/mol.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values:
  - [1401, -64.47]
---
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.28}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1324 and 1469 K.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values:
  - [298.15, 54.46]
---
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1324 and 1469 K. Carried to 298 K it is 54.69 kcal/mol.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values:
  - [1401, 52.54]
