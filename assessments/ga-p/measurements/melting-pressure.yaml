# Model-transcribed at second hand; the paper was not opened.
reference: Knobloch, doi:10.1002/crat.19750100604
origin: evaluated
components: [GA, P]
phases: [LIQUID]
output: P_TOTAL
columns: [T/K, X_P, P_TOTAL/atm]
sigma: {P_TOTAL: 10%}
sigma_source: assumed
comment: >-
  A quoted value of the pressure over the stoichiometric melt. Its author calculates it for the melting
  point, so T here is that of the recommended model.
values:
  - [1749, 0.5, 31]
