# Model-transcribed.
format: 2
reference: jim1973
locator: abstract
origin: measured
components: [IN, P, SB]
phases: [LIQUID, ZINCBLENDE_B3, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C]
sigma: {T: 3.7}
sigma_source: >-
  the authors'
comment: >-
  Of the InP-InSb section; called a eutectic. From an abstract or report, read by a language model;
  the original was not opened.
values:
  - [525]
---
format: 2
reference: ishida-kaken1997
locator: project summary
origin: measured
components: [IN, P, SB]
phases: [LIQUID, ZINCBLENDE_B3, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C]
sigma: {T: 5}
sigma_source: >-
  assumed
comment: >-
  The same point, called a peritectic. From an abstract or report, read by a language model; the
  original was not opened.
values:
  - [530]
