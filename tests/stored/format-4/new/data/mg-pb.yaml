reference: invented thermal analysis
origin: unstated            # write `measured` for real data
components: [MG, PB]
output: LIQUIDUS            # the first arrest on cooling
columns: [T/°C, X_PB/at%]
sigma: {T: 4}
values: dta.csv
---
reference: invented thermal analysis
origin: unstated
components: [MG, PB]
output: ARREST              # any later one
columns: [T/°C, X_PB/at%]
sigma: {T: 2}
values: dta.csv
