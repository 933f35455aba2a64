# Model-transcribed.
reference: Liu and Peretti (1953), quoted in tmar1984
locator: Table 16
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 5, X_AS: 3%}
sigma_source: the assessors' estimate
comment: >-
  Thermal analysis; the error in x is +1 % and -5 % below x = 0.5, and 1 % above. The points are
  only in a figure, so there are none here. Add them from the original paper to use this
  uncertainty.
values: []
---
reference: Karataev et al. (1973), quoted in tmar1984
locator: Table 16
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 2, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Dew point with weighing. The points are only in a figure, so there are none here. Add them from
  the original paper to use this uncertainty.
values: []
---
reference: Hall (1963), quoted in tmar1984
locator: Table 16
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 3, X_AS: 2%}
sigma_source: the assessors' estimate
comment: >-
  Weight loss of a crystal; the error in x is +1 % and -3 %. The points are only in a figure, so
  there are none here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Perea and Fonstad (1980), quoted in tmar1984
locator: Table 16
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 5, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Weight loss in an epitaxy reactor. The points are only in a figure, so there are none here. Add
  them from the original paper to use this uncertainty.
values: []
