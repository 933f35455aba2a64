# Model-transcribed from orchid2026, whose values language models extracted; no paper was opened.
reference: "Schottky (1958), quoted in J. Electron. Mater. 42 (2013) 2615"
origin: measured
components: [IN, SB]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: atom
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 0.5}
sigma_source: assumed
comment: That it is for a mole of atoms is our reading.
values:
  - [273, -14.53]
---
reference: "Kleppa (1955), quoted in J. Electron. Mater. 42 (2013) 2615"
origin: measured
components: [IN, SB]
phases: [ZINCBLENDE_B3]
output: HM_FORM
per: atom
columns: [T/K, HM_FORM/kJ/mol]
sigma: {HM_FORM: 0.5}
sigma_source: assumed
comment: That it is for a mole of atoms is our reading.
values:
  - [723, -18.003]
---
reference: "Quoted in Metall. Mater. Trans. A 50 (2019) 3891"
origin: evaluated
components: [IN, SB]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/K]
sigma: {T: 2}
sigma_source: assumed
comment: A rounded value from running text.
values:
  - [798.15]
