# Model-transcribed.
reference: tmar1984
locator: Table 18
origin: calculated
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, X_AS/at%, P_AS2/atm]
sigma: {P_AS2: 40%}
sigma_source: the paper's mean deviation
comment: Below 1090 K the arsenic pressures are too low; see the errata.
values: tmar1984-table18.csv
---
reference: tmar1984
locator: Table 18
origin: calculated
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS4
columns: [T/K, X_AS/at%, P_AS4/atm]
sigma: {P_AS4: 40%}
sigma_source: the paper's mean deviation
comment: Below 1090 K the arsenic pressures are too low; see the errata.
values: tmar1984-table18.csv
---
reference: tmar1984
locator: Table 18
origin: calculated
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_GA
columns: [T/K, X_AS/at%, P_GA/atm]
sigma: {P_GA: 40%}
sigma_source: the paper's mean deviation
values: tmar1984-table18.csv
---
reference: tmar1984
locator: Table 18
origin: calculated
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_TOTAL
columns: [T/K, X_AS/at%, P_TOTAL/atm]
sigma: {P_TOTAL: 40%}
sigma_source: the paper's mean deviation
comment: Below 1090 K the arsenic pressures are too low; see the errata.
values: tmar1984-table18.csv
