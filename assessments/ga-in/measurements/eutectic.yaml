# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Table I of J. Phase Equilib. 12 (1991) 64"
origin: measured
components: [GA, IN]
phases: [LIQUID, ORTHORHOMBIC_GA, TETRAGONAL_A6]
output: ZPF
columns: [T/K]
sigma: {T: 0.4}
sigma_source: assumed
comment: Eleven studies, whose spread is taken as the error.
values:
  - [289.65]
  - [289.15]
  - [288.85]
  - [288.88]
  - [289.15]
  - [288.85]
  - [289.05]
  - [288.95]
  - [288.93]
  - [288.35]
  - [288.55]
