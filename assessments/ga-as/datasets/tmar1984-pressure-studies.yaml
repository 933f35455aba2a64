# Model-transcribed.
reference: Drowart and Goldfinger (1958), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 10, P_AS2: 30%}
sigma_source: the assessors' estimate
comment: >-
  Knudsen-cell mass spectrometry. The points are only in a figure, so there are none here. Add them
  from the original paper to use this uncertainty.
values: []
---
reference: Arthur (1967), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 10, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Knudsen-cell mass spectrometry. The points are only in a figure, so there are none here. Add them
  from the original paper to use this uncertainty.
values: []
---
reference: Foxon et al. (1973), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 10, P_AS2: 30%}
sigma_source: the assessors' estimate
comment: >-
  Knudsen-cell mass spectrometry. The points are only in a figure, so there are none here. Add them
  from the original paper to use this uncertainty.
values: []
---
reference: Pupp et al. (1974), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 10, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Knudsen-cell mass spectrometry. The points are only in a figure, so there are none here. Add them
  from the original paper to use this uncertainty.
values: []
---
reference: Lyons and Silvestri (1961), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 3, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Dew point. The points are only in a figure, so there are none here. Add them from the original
  paper to use this uncertainty.
disabled: true
reason: Discarded in the final treatment, as far from the optimised values.
values: []
---
reference: Van den Boomgaard and Schol (1957), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 3, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Dew point; only dew points from 569 °C are retained. The points are only in a figure, so there are
  none here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Rakov et al. (1970), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 3, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Dew point with weighing. The points are only in a figure, so there are none here. Add them from
  the original paper to use this uncertainty.
values: []
---
reference: Richman (1963), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 3, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Bourdon gauge. The points are only in a figure, so there are none here. Add them from the original
  paper to use this uncertainty.
values: []
---
reference: Panish (1974), quoted in tmar1984
locator: Table 11
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: P_AS2
columns: [T/K, P_AS2/atm]
sigma: {T: 10, P_AS2: 20%}
sigma_source: the assessors' estimate
comment: >-
  Flow method. The points are only in a figure, so there are none here. Add them from the original
  paper to use this uncertainty.
values: []
