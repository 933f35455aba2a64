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
  Compared, but not fitted: it lies 65 K below the liquidus that the other points give. Digitised by
  M.E. Bustamante and K. Lilova (bustamante- lilova, CC BY 4.0) from liao1982, and copied from there
  by a language model. The original was not opened.
values:
  - [300, 0.5038, 0.0303, 0.004, 0.004]
