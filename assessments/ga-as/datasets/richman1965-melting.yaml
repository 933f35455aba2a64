# Model-transcribed.
reference: Richman and Hockings (1965), quoted in tmar1984
locator: Table 5
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K]
sigma: {T: 5}
sigma_source: the authors'
values:
  - [1518]
