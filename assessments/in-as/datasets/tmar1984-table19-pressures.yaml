# Model-transcribed.
reference: tmar1984
locator: Table 19
origin: calculated
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, X_AS/at%, P_AS2/atm]
sigma: {P_AS2: 25%}
sigma_source: the paper's mean deviation
comment: Below 1090 K the arsenic pressures are too low; see the errata.
values: tmar1984-table19.csv
---
reference: tmar1984
locator: Table 19
origin: calculated
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS4
columns: [T/K, X_AS/at%, P_AS4/atm]
sigma: {P_AS4: 25%}
sigma_source: the paper's mean deviation
comment: Below 1090 K the arsenic pressures are too low; see the errata.
values: tmar1984-table19.csv
---
reference: tmar1984
locator: Table 19
origin: calculated
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_IN
columns: [T/K, X_AS/at%, P_IN/atm]
sigma: {P_IN: 25%}
sigma_source: the paper's mean deviation
values: tmar1984-table19.csv
---
reference: tmar1984
locator: Table 19
origin: calculated
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_TOTAL
columns: [T/K, X_AS/at%, P_TOTAL/atm]
sigma: {P_TOTAL: 25%}
sigma_source: the paper's mean deviation
comment: Below 1090 K the arsenic pressures are too low; see the errata.
values: tmar1984-table19.csv
