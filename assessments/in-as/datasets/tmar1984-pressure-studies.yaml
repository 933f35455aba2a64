# Model-transcribed.
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 12
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 10, P_AS2: 50%}
sigma_source: the assessors' estimate
comment: >-
  Knudsen-cell mass spectrometry. The points are only in a figure, so there are none here. Add them
  from the original paper to use this uncertainty.
values: []
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 12
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 4, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Dew point; only dew points from 826 K are retained. The points are only in a figure, so there are
  none here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 12
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 2, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Dew point with weighing; only dew points from 826 K are retained. The points are only in a figure,
  so there are none here. Add them from the original paper to use this uncertainty.
values: []
