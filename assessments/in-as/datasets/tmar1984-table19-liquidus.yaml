# Model-transcribed.
reference: tmar1984
locator: Table 19
origin: calculated
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS/at%]
sigma: {T: 10, X_AS: 2.7%}
sigma_source: the paper's mean deviation
values: tmar1984-table19.csv
