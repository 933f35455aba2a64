# Model-transcribed.
reference: Richman and Hockings (1965), quoted in tmar1984
locator: Table 6
origin: measured
components: [IN, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K]
sigma: {T: 3}
sigma_source: the authors'
values:
  - [1215]
