# Model-transcribed.
reference: Cox and Pool (1967), quoted in tmar1984
locator: Table 5
origin: evaluated
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: CPM
per: formula
columns: [T/K, CPM/(cal/mol/K)]
sigma: {CPM: 5%}
sigma_source: the assessors' estimate
comment: >-
  The source gives a fitted function and no points. The rows are that function at temperatures of
  our choice, and are not independent.
disabled: true
reason: >-
  Lower than the other studies; the assessors suspect a reaction of arsenic with the tantalum
  container.
values:
  - [298.15, 11.235]
  - [774, 11.930]
  - [1250, 12.625]
