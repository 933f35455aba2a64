# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Table VII of Calphad 8 (1984) 323"
origin: measured
components: [GA, AS]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K, X_AS]
sigma: {T: 5}
sigma_source: assumed
values:
  - [1270, 0.111]
  - [1073, 0.0217]
  - [1123, 0.0366]
