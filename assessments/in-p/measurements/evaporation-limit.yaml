# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
format: 2
reference: doi:10.1088/0022-3727/7/17/318
locator: free surface
origin: measured
components: [IN, P]
phases: [LIQUID, ZINCBLENDE_B3]
output: T_CONGRUENT
columns: [T/K]
sigma: {T: 5}
sigma_source: the authors'
comment: >-
  From a free (100) face. The model is that of a Knudsen cell.
values:
  - [638]
---
format: 2
reference: doi:10.1088/0022-3727/7/17/318
locator: Knudsen cell
origin: evaluated
components: [IN, P]
phases: [LIQUID, ZINCBLENDE_B3]
output: T_CONGRUENT
columns: [T/K]
sigma: {T: 5}
sigma_source: the authors'
comment: >-
  The authors' prediction for a Knudsen cell.
values:
  - [629]
