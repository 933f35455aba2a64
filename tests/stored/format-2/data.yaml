format: 2
reference: synthetic
origin: calculated
components: [A, B, C]
phases: [LIQUID]
output: HM_MIX
columns: [T/K, X_B/at%, X_C/at%, HM_MIX/J/mol]
sigma: {HM_MIX: 100}
suspend: [SOLID]
values: [[1000, 50, 10, -768.55]]
