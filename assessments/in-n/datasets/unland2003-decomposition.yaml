# Model-transcribed.
reference: unland2003
locator: section 4
origin: measured
components: [IN, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  Thermogravimetry of onderka2002 shows mass loss above this temperature. It is kinetic, far above
  the equilibrium.
values:
  - [773, 1]
