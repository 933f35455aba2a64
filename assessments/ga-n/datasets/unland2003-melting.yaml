# Model-transcribed.
reference: unland2003
locator: Table 6
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: ZPF
columns: [T/K]
sigma: {T: 100}
sigma_source: assumed, after the 100 K of the experimental lower limit
comment: An estimate from the trend among the III-V compounds; nobody has measured it.
values:
  - [2700]
---
reference: unland2003
locator: Table 6
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: SM_FUS
per: formula
columns: [T/K, SM_FUS/(J/mol/K)]
sigma: {SM_FUS: 10%}
sigma_source: assumed
comment: An estimate from the trend among the III-V compounds; nobody has measured it.
values:
  - [2700, 67.4]
