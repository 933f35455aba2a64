# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: Kischio, quoted in you2020
origin: measured
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 2.09}
sigma_source: as quoted
comment: >-
  Taken to be from white P, as the source's values for the assessments are.
values:
  - [298.15, -165.27]
---
reference: Martosudirdjo and Pratt, quoted in you2020
origin: measured
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 1.72}
sigma_source: as quoted
comment: >-
  Taken to be from white P, as the source's values for the assessments are.
values:
  - [298.15, -163.15]
---
reference: Peviak and Sandulova, quoted in you2020
origin: measured
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 9.62}
sigma_source: as quoted
comment: >-
  Taken to be from white P, as the source's values for the assessments are.
values:
  - [298.15, -180.33]
---
reference: Wang et al., quoted in you2020
origin: measured
components: [AL, P]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 8.37}
sigma_source: as quoted
comment: >-
  Taken to be from white P, as the source's values for the assessments are.
values:
  - [298.15, -138.8]
