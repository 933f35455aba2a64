# Model-transcribed.
format: 2
reference: woolley1959
locator: Fig. 12 of liao1982
origin: measured
components: [GA, IN, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C, Y_GA, sigma_Y_GA]
sigma: {T: 3}
sigma_source: >-
  Of x, the digitisers' own. Of T, 3 K is assumed, which includes their 1 to 2 K.
comment: >-
  The solidus of the GaSb-InSb section. Digitised by M.E. Bustamante and K. Lilova (bustamante-
  lilova, CC BY 4.0) from liao1982, and copied from there by a language model. The original was not
  opened.
values:
  - [531.6, 0.1013, 0.004]
  - [535.1, 0.2017, 0.008]
  - [538.2, 0.22, 0.008]
  - [541.6, 0.2994, 0.004]
  - [546.3, 0.3747, 0.004]
  - [549.2, 0.3992, 0.004]
  - [561.5, 0.4991, 0.004]
  - [571.5, 0.5992, 0.004]
  - [572.5, 0.6402, 0.008]
  - [576.6, 0.6494, 0.008]
  - [587.3, 0.7016, 0.004]
  - [606.6, 0.7984, 0.004]
  - [639.7, 0.8976, 0.004]
  - [669.2, 0.9519, 0.004]
  - [679.3, 0.9587, 0.008]
