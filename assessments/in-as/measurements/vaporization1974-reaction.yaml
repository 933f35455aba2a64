# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: doi:10.1016/0021-9614(74)90255-9
origin: measured
components: [IN, AS]
output: HM_RXN
reaction: 2 InAs(s) = 2 In(s) + As2(g)
columns: [T/K, HM_RXN/kcal/mol]
sigma: {HM_RXN: 1.2}
sigma_source: the authors'
comment: >-
  Perhaps one of the studies that tmar1984 reduces, so do not fit it beside those.
values:
  - [298.15, 77.7]
