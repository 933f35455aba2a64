# Model-transcribed.
reference: Goldsmith, in Koster and Thoma (1955), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 10, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Thermal analysis. The points are only in a figure, so there are none here. Add them from the
  original paper to use this uncertainty.
values: []
---
reference: Richman and Hockings (1965), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 5, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Thermal analysis at the melting point, which has a file of its own. The points are only in a
  figure, so there are none here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Rubenstein (1966), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 10, X_AS: 5%}
sigma_source: the assessors' estimate
comment: >-
  Filtration; the error in x is +1 % and -10 %. The points are only in a figure, so there are none
  here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 3, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Dew point with weighing. The points are only in a figure, so there are none here. Add them from
  the original paper to use this uncertainty.
values: []
---
reference: Vigdorovich et al. (1973), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 10, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Bourdon gauge. The points are only in a figure, so there are none here. Add them from the original
  paper to use this uncertainty.
values: []
---
reference: Hall (1963), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 10, X_AS: 2%}
sigma_source: the assessors' estimate
comment: >-
  Weight loss of a crystal; the error in x is +1 % and -3 %. The points are only in a figure, so
  there are none here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Sol et al. (1974), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 5, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Weight loss in an epitaxy reactor. The points are only in a figure, so there are none here. Add
  them from the original paper to use this uncertainty.
values: []
---
reference: Perea and Fonstad (1980), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 5, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Weight loss in an epitaxy reactor. The points are only in a figure, so there are none here. Add
  them from the original paper to use this uncertainty.
values: []
---
reference: Hsieh, cited by Brebrick (1977), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 10, X_AS: 1%}
sigma_source: the assessors' estimate
comment: >-
  Method not given. The points are only in a figure, so there are none here. Add them from the
  original paper to use this uncertainty.
values: []
---
reference: Dutartre (1983), quoted in tmar1984
locator: Table 15
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 3, X_AS: 2%}
sigma_source: the assessors' estimate
comment: >-
  Observation of crystals. The points are only in a figure, so there are none here. Add them from
  the original paper to use this uncertainty.
values: []
