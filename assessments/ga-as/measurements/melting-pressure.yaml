# Model-transcribed at second hand; the paper was not opened.
reference: doi:10.1016/0022-3697(58)90280-4
origin: evaluated
components: [GA, AS]
phases: [LIQUID]
output: P_TOTAL
columns: [T/K, X_AS, P_TOTAL/atm]
sigma: {P_TOTAL: 10%}
sigma_source: assumed
comment: >-
  A quoted value of the pressure over the stoichiometric melt. It is quoted for the melting
  point, so T here is that of the recommended model.
values:
  - [1513.5, 0.5, 0.9]
