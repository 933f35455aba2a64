# Model-transcribed.
reference: tmar1984
locator: Table 18
origin: calculated
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS/at%]
sigma: {T: 5.6, X_AS: 0.9%}
sigma_source: the paper's mean deviation
values: tmar1984-table18.csv
