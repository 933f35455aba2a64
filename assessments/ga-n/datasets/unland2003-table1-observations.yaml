# Model-transcribed.
reference: Juza and Hahn (1940), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
values:
  - [1273, 1]
---
reference: Sime and Margrave (1956), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: The two ends of the printed range. Reported as vaporisation of GaN.
values:
  - [1170, 1]
  - [1430, 1]
---
reference: Lorenz and Binkowski (1962), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  The table gives only the ranges, 685-1268 K and 1.5e-6 to 0.63 bar, and not which T goes with
  which P.
values: []
---
reference: Schoonmaker et al. (1965), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: Torsion effusion, from GaN with liquid Ga.
values:
  - [1189, 1.0e-5]
---
reference: MacChesney et al. (1970), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
values:
  - [1873, 700]
---
reference: Groh et al. (1974), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  The table gives only the ranges, 298-1273 K and 1e-9 to 1e-7 bar, and not which T goes with which
  P.
disabled: true
reason: Far from equilibrium, and the pressure at the sample is unclear.
values: []
---
reference: Morimoto (1974), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: stable
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
disabled: true
reason: >-
  Heated for only 20 minutes; the assessors suppose that the decomposition was too slow to see.
values:
  - [1273, 1]
---
reference: Madar et al. (1975), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  The table gives only the ranges, 1113-1523 K and 100 to 1e4 bar, and not which T goes with which
  P.
values: []
---
reference: Madar et al. (1975), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: stable
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  Formation from gallium. The table gives only the ranges, 1273-1473 K and 100 to 1e4 bar, and not
  which T goes with which P. A solubility was measured at 1473 K and 8 kbar, but is not printed.
values: []
---
reference: Jacob et al. (1976), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
values:
  - [1243, 1]
---
reference: Gillessen et al. (1977), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: stable
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: Formation from gallium.
values:
  - [1023, 100]
---
reference: Furtado and Jacob (1983), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: The two ends of the printed range.
disabled: true
reason: The composition and pressure of the gas are unclear.
values:
  - [1023, 1]
  - [1343, 1]
---
reference: Karpinski et al. (1984), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  The table gives only the ranges, 1343-1963 K and 100 to 2e4 bar, and not which T goes with which
  P. A second series ran at 1773-2573 K and 25 to 60 kbar. A solubility was measured at 1773 K and
  16 kbar, but is not printed.
values: []
---
reference: Grzegory et al. (1993), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: stable
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  Formation from gallium. The table gives only the ranges, 1633-1673 K and 9500 to 17000 bar, and
  not which T goes with which P.
values: []
---
reference: Ambacher et al. (1996), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: >-
  The table gives only the ranges, 298-1373 K and 2e-11 to 1e-9 bar, and not which T goes with which
  P.
disabled: true
reason: Far from equilibrium, and the pressure at the sample is unclear.
values: []
---
reference: Pisch and Schmid-Fetzer (1998), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
comment: The two ends of the printed range.
disabled: true
reason: The gas held 5 % hydrogen.
values:
  - [973, 1]
  - [1073, 1]
---
reference: Tanaka and Nakadaira (1998), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: stable
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
disabled: true
reason: >-
  Heated for only 15 minutes; the assessors suppose that the decomposition was too slow to see.
values:
  - [1223, 0.1]
---
reference: Rebey et al. (1999), quoted in unland2003
locator: Table 1
origin: measured
components: [GA, N]
phases: [WURTZITE_B4, LIQUID]
output: STABILITY
observed: decomposed
columns: [T/K, P/bar]
sigma: {T: 20}
sigma_source: assumed
disabled: true
reason: >-
  The gas held 17 to 83 % hydrogen, and the assessors treat such work apart from the binary.
values:
  - [1323, 1]
