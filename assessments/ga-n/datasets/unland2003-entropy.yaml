# Model-transcribed.
reference: unland2003
locator: eq. 12
origin: evaluated
components: [GA, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 4}
sigma_source: the authors'
values:
  - [298.15, 30.0]
