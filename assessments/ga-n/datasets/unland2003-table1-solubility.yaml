# Model-transcribed.
reference: Grzegory et al. (1991), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [LIQUID, WURTZITE_B4]
output: ZPF
columns: [T/K, X_N]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  Measured at 1473-1853 K and 1.3 to 14.3 kbar. The points are only in a figure, so there are none
  here. Add them from the original paper to use this uncertainty.
values: []
---
reference: Grzegory et al. (1995), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [LIQUID, WURTZITE_B4]
output: ZPF
columns: [T/K, X_N]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  Measured at 1680-1820 K and 6 to 11 kbar. The points are only in a figure, so there are none here.
  Add them from the original paper to use this uncertainty.
values: []
