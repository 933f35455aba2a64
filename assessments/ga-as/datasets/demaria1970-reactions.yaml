# Model-transcribed.
reference: De Maria et al. (1970), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.28}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1106 and 1197 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -21.41 kcal/mol.
disabled: true
reason: "Not retained: the calibration included As4 from parasitic re-evaporation."
values:
  - [298.15, -44.20]
---
reference: De Maria et al. (1970), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1106 and 1197 K. Carried to 298 K it is -38.85
  kcal/mol.
disabled: true
reason: "Not retained: the calibration included As4 from parasitic re-evaporation."
values:
  - [1152, -37.51]
---
reference: De Maria et al. (1970), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.31}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 1106 and 1197 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -17.32 kcal/mol.
disabled: true
reason: "Not retained: the calibration included As4 from parasitic re-evaporation."
values:
  - [298.15, -26.50]
---
reference: De Maria et al. (1970), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.25 As4(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1106 and 1197 K. Carried to 298 K it is -18.33
  kcal/mol.
disabled: true
reason: "Not retained: the calibration included As4 from parasitic re-evaporation."
values:
  - [1152, -16.99]
---
reference: De Maria et al. (1970), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.45}
sigma_source: the scatter of the points, without systematic error
comment: Reduced by the assessors from data between 1106 and 1197 K.
disabled: true
reason: "Not retained: the calibration included As4 from parasitic re-evaporation."
values:
  - [298.15, 70.76]
---
reference: De Maria et al. (1970), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: As4(g) = 2 As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 1106 and 1197 K. Carried to 298 K it is 80.65 kcal/mol.
disabled: true
reason: "Not retained: the calibration included As4 from parasitic re-evaporation."
values:
  - [1152, 79.0]
