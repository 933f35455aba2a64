# Model-transcribed.
reference: Richman and Hockings (1965), quoted in tmar1984
locator: Tables 5 and 13
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3, LIQUID]
output: HM_FUS
per: formula
columns: [T/K, HM_FUS/kcal/mol]
sigma: {HM_FUS: 5}
sigma_source: the authors'
disabled: true
reason: >-
  The text (section 5.4) discards it for the large uncertainty that its authors give, although Table
  13 lists it.
values:
  - [1518, 21]
