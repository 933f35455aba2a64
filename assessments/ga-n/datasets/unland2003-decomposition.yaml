# Model-transcribed.
reference: unland2003
locator: Table 4
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: T_DECOMP
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: the authors'
comment: Oscillating thermogravimetry, first cycle.
disabled: true
reason: First heating of the powder, whose early mass loss the authors put down to oxygen.
values:
  - [1043, 1]
---
reference: unland2003
locator: Table 4
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: T_DECOMP
columns: [T/K, P/bar]
sigma: {T: 40}
sigma_source: the authors'
comment: Heating at 10 K/min.
disabled: true
reason: First heating of the powder, whose early mass loss the authors put down to oxygen.
values:
  - [1085, 1]
---
reference: unland2003
locator: Table 4
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: T_DECOMP
columns: [T/K, P/bar]
sigma: {T: 25}
sigma_source: the authors'
comment: Oscillating thermogravimetry, cycles 2 to 4, mean of two samples.
values:
  - [1135, 1]
---
reference: unland2003
locator: Table 4
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: T_DECOMP
columns: [T/K, P/bar]
sigma: {T: 10}
sigma_source: the authors'
comment: "Isothermal stepping, three samples: where mass gain turns to mass loss."
values:
  - [1110, 1]
