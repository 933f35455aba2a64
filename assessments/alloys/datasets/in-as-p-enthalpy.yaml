# Model-transcribed.
format: 2
reference: yamaguchi-kaken1994
locator: project summary
origin: measured
components: [IN, AS, P]
phases: [ZINCBLENDE_B3]
output: HM_MIX
columns: [T/K, Y_P, HM_MIX/J/mol]
sigma: {HM_MIX: 25%}
per: formula
sigma_source: >-
  assumed
comment: >-
  Tin solution calorimetry gave dH/x(1 - x) = 2.2 kJ/mol, entered here at x = 0.5. The excerpt
  breaks off there, so the basis, a mole of formula units, is inferred. From an abstract or report,
  read by a language model; the original was not opened.
values:
  - [773, 0.5, 550]
