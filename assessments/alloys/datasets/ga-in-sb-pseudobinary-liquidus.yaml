# Model-transcribed.
format: 2
reference: woolley1959
locator: Fig. 12 of liao1982
origin: measured
components: [GA, IN, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C, X_GA, X_SB, sigma_X_GA]
sigma: {T: 3}
sigma_source: >-
  Of x, the digitisers' own. Of T, 3 K is assumed, which includes their 1 to 2 K.
comment: >-
  The liquidus of the GaSb-InSb section. Digitised by M.E. Bustamante and K. Lilova (bustamante-
  lilova, CC BY 4.0) from liao1982, and copied from there by a language model. The original was not
  opened.
values:
  - [545.7, 0.05025, 0.5, 0.002]
  - [572.5, 0.09965, 0.5, 0.002]
  - [600.7, 0.14975, 0.5, 0.002]
  - [621.5, 0.1998, 0.5, 0.002]
  - [644.4, 0.2485, 0.5, 0.002]
  - [659.2, 0.29885, 0.5, 0.002]
  - [674.3, 0.34915, 0.5, 0.002]
  - [686.3, 0.39895, 0.5, 0.002]
  - [699.9, 0.44965, 0.5, 0.002]
---
format: 2
reference: blom1971
locator: Fig. 12 of liao1982
origin: measured
components: [GA, IN, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C, X_GA, X_SB, sigma_X_GA]
sigma: {T: 3}
sigma_source: >-
  Of x, the digitisers' own. Of T, 3 K is assumed, which includes their 1 to 2 K.
comment: >-
  The liquidus of the GaSb-InSb section. Digitised by M.E. Bustamante and K. Lilova (bustamante-
  lilova, CC BY 4.0) from liao1982, and copied from there by a language model. The original was not
  opened.
values:
  - [599.8, 0.12005, 0.5, 0.004]
  - [673.2, 0.3342, 0.5, 0.004]
