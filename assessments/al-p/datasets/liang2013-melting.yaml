reference: liang2013
locator: its parameters
origin: calculated
components: [AL, P]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K]
sigma: {T: 50}
sigma_source: assumed
comment: Calculated from al-p/liang2013, without the gas.
values:
  - [2632.6]
