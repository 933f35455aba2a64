format: 4
reference: synthetic
origin: calculated
components: [A, B]
phases: [LIQUID]
output: HM_MIX_B
columns: [T/K, X_B, HM_MIX_B/J/mol]
sigma: {HM_MIX_B: 100}
headings: {X_B: B measured, HM_MIX_B: h(B) (J/mol)}
where: {Alloy: kept}
values: heats.csv
