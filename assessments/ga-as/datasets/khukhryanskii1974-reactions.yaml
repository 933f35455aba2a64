# Model-transcribed.
reference: Khukhryanskii (1974), quoted in tmar1984
locator: Table 9, third law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(s) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 0.9}
sigma_source: the scatter of the points, without systematic error
comment: >-
  Reduced by the assessors from data between 976 and 1269 K. The table writes the metal as liquid,
  but its values at 298 K refer to the solid. It gives an enthalpy of formation of -20.88 kcal/mol.
disabled: true
reason: >-
  The assessors discarded it: hydrides and As4 also carry arsenic in a flow of H2, which the authors
  ignored.
values:
  - [298.15, -43.67]
---
reference: Khukhryanskii (1974), quoted in tmar1984
locator: Table 9, second law
origin: evaluated
components: [GA, AS]
output: HM_RXN
reaction: Ga(l) + 0.5 As2(g) = GaAs(s)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 10%}
sigma_source: assumed; none is stated
comment: >-
  Reduced by the assessors from data between 976 and 1269 K. Carried to 298 K it is -35.83 kcal/mol.
disabled: true
reason: >-
  The assessors discarded it: hydrides and As4 also carry arsenic in a flow of H2, which the authors
  ignored.
values:
  - [1123, -35.80]
