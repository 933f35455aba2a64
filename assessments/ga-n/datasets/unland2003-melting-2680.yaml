# Model-transcribed.
reference: unland2003
locator: Fig. 8
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: ZPF
columns: [T/K]
sigma: {T: 100}
sigma_source: assumed, after the 100 K of the experimental lower limit
comment: Not the assessed melting point. The paper uses it only to show how the solubility responds.
values:
  - [2680]
---
reference: unland2003
locator: Fig. 8
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: SM_FUS
per: formula
columns: [T/K, SM_FUS/(J/mol/K)]
sigma: {SM_FUS: 10%}
sigma_source: assumed
comment: Not the assessed melting point. The paper uses it only to show how the solubility responds.
values:
  - [2680, 67.4]
