format: 1
reference: synthetic
origin: calculated
components: [A, B]
phases: [LIQUID]
output: HM_MIX
columns: [T/K, X_B/at%, HM_MIX/kJ/mol]
sigma: {HM_MIX: 0.1}
values: [[1000, 50, -2]]
