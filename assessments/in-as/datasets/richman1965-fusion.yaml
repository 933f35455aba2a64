# Model-transcribed.
reference: Richman and Hockings (1965), quoted in tmar1984
locator: Table 6
origin: measured
components: [IN, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: formula
columns: [T/K, HM_FUS/kcal/mol]
sigma: {HM_FUS: 6}
sigma_source: the authors'
disabled: true
reason: The text (section 5.4) discards it for the large uncertainty that its authors give.
values:
  - [1215, 18]
