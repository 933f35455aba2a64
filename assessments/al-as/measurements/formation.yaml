# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Ref. 40 in Table V of Calphad 8 (1984) 323"
origin: measured
components: [AL, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: atom
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 6.5}
sigma_source: as quoted
comment: By solution calorimetry.
values:
  - [298.15, -74.1]
---
reference: "Ref. 38 in Table V of Calphad 8 (1984) 323"
origin: measured
components: [AL, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: atom
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 1.2}
sigma_source: as quoted
comment: By solution in tin.
values:
  - [298.15, -58.2]
---
reference: "Ref. 14 in Table V of Calphad 8 (1984) 323"
origin: measured
components: [AL, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: atom
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 0.63}
sigma_source: as quoted
comment: By mass spectrometry.
values:
  - [298.15, -60.37]
---
reference: "Ref. 41 in Table V of Calphad 8 (1984) 323"
origin: measured
components: [AL, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: atom
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 3.5}
sigma_source: as quoted
comment: By mass spectrometry and Knudsen effusion.
values:
  - [298.15, -31.0]
