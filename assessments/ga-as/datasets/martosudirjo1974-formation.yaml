# Model-transcribed.
reference: Martosudirjo and Pratt (1974), quoted in tmar1984
locator: Tables 5 and 13
origin: measured
components: [GA, AS]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: formula
columns: [T/K, HM_FORM/kcal/mol]
sigma: {HM_FORM: 1.0}
sigma_source: the assessors' estimate; the authors give 0.32
comment: >-
  Precipitation calorimetry at 523 K (Table 5). Table 13 lists the same number at 298 K, and the
  text gives -19.52 there. The state of the gallium is not printed; the solid is assumed, as the
  small shift to 298 K implies.
values:
  - [523, -19.69]
