# Model-transcribed.
format: 2
reference: blom1971
locator: Fig. 13 of liao1982
origin: measured
components: [GA, IN, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C, X_GA, X_SB, sigma_X_GA, sigma_X_SB]
sigma: {T: 3}
sigma_source: >-
  Of x, the digitisers' own. Of T, which is that of the isotherm that the symbol lies on, 3 K is
  assumed.
comment: >-
  Digitised by M.E. Bustamante and K. Lilova (bustamante-lilova, CC BY 4.0) from liao1982, and
  copied from there by a language model. The original was not opened.
values:
  - [600, 0.1083, 0.5861, 0.008, 0.008]
  - [675, 0.3128, 0.5214, 0.004, 0.004]
  - [600, 0.1241, 0.4962, 0.015, 0.015]
  - [600, 0.1847, 0.4013, 0.004, 0.004]
  - [675, 0.5246, 0.3721, 0.015, 0.015]
  - [500, 0.1309, 0.2637, 0.008, 0.008]
  - [600, 0.6032, 0.2089, 0.008, 0.008]
  - [500, 0.3297, 0.1785, 0.015, 0.015]
  - [500, 0.5049, 0.1241, 0.015, 0.015]
  - [400, 0.1467, 0.0956, 0.008, 0.008]
---
format: 2
reference: antypas1972
locator: Fig. 13 of liao1982
origin: measured
components: [GA, IN, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C, X_GA, X_SB, sigma_X_GA, sigma_X_SB]
sigma: {T: 3}
sigma_source: >-
  Of x, the digitisers' own. Of T, which is that of the isotherm that the symbol lies on, 3 K is
  assumed.
comment: >-
  Digitised by M.E. Bustamante and K. Lilova (bustamante-lilova, CC BY 4.0) from liao1982, and
  copied from there by a language model. The original was not opened.
values:
  - [500, 0.0147, 0.3653, 0.004, 0.004]
  - [500, 0.0954, 0.2953, 0.004, 0.004]
  - [500, 0.1476, 0.256, 0.008, 0.008]
  - [500, 0.2505, 0.2016, 0.008, 0.008]
  - [500, 0.4224, 0.1511, 0.015, 0.015]
  - [500, 0.4624, 0.1399, 0.008, 0.008]
  - [500, 0.5578, 0.1056, 0.004, 0.004]
