format: 3
reference: synthetic
origin: calculated
components: [A, B]
phases: [LIQUID]
output: STABILITY
observed: single-phase
columns: [T/K, X_B]
sigma: {T: 5}
values: [[1000, 0.4]]
