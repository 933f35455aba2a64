# Model-transcribed.
reference: Demidenko et al. (1975), quoted in unland2003
locator: Table 2
origin: measured
components: [GA, N]
phases: [WURTZITE_B4]
output: SM
per: formula
columns: [T/K, SM/(J/mol/K)]
sigma: {SM: 1.5%}
sigma_source: assumed, as for Koshchenko et al.
disabled: true
reason: Its Cp below 150 K lies far above the Debye function that the assessors adopted.
values:
  - [298.15, 36.9]
