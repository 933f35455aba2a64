format: 5
reference: invented
origin: calculated
components: [A, B]
phases: [LIQUID]
output: HM_MIX
columns: [T/K, X_B, HM_MIX/J/mol]
sigma: {HM_MIX: 100}
values: [[1000, 0.5, -2000]]
---
format: 5
reference: invented
origin: calculated
components: [A, B]
phases: [LIQUID, AB]
output: ZPF
columns: [T/K, X_B]
sigma: {T: 2, X_B: 0.005}
values: [[800, 0.000]]
