# Tables 1 and 2 of vassiliev2013. Model-transcribed. J/(mol K) per mole of atoms:
# Cp = a + b 1e-3 T - c 1e5 / T^2 + d 1e3 / T.

# Table 1 quotes these from Pashinkin et al. (2010) and the studies that they reviewed.
table_1:
  - {compound: GaP, abc: [24.655, 0.695, 2.485], range: [298, 1500]}
  - {compound: InP, abc: [26.845, -0.0785, 3.65], range: [298, 800]}
  - {compound: GaAs, abc: [23.4005, 3.82, 1.0735], range: [200, 1500]}
  - {compound: InAs, abc: [22.1745, 7.5405, 0.6668], range: [200, 1200]}
  - {compound: GaSb, abc: [22.569, 5.94, 0], range: [298, 985]}
  - {compound: InSb, abc: [22.3845, 7.5325, 0], range: [298, 798]}

# Z is Z_A + Z_B. `line` is the straight line in ln Z that a row lies on, whatever the crystal's own
# structure: BP and BAs lie on the wurtzite line. Each holds from 260 K to 1500 K or to Tm.
table_2:
  - {row: I, Z: 12, melting: {BN: 3720}, abc: [31.55, -1.093, -8.785], d: -9.30}
  - {row: II, Z: 20, line: wurtzite, melting: {BP: 1650, AlN: 4840}, abc: [23.08, 1.688, 7.500]}
  - {row: III, Z: 28, line: sphalerite, predicted: true, melting: {AlP: 2793}, abc: [21.34, 3.239, 1.838]}
  - {row: IV, Z: 38, line: wurtzite, melting: {BAs: 1343, GaN: 2620}, abc: [22.53, 2.621, 5.181]}
  - {row: V, Z: 46, line: sphalerite, melting: {AlAs: 2058, GaP: 1790}, abc: [22.79, 3.505, 1.665]}
  - {row: VI, Z: 56, line: wurtzite, melting: {InN: 2080}, abc: [22.42, 3.060, 3.738]}
  - {row: VII, Z: 64, line: sphalerite, to_melting: true, melting: {AlSb: 1328, GaAs: 1511, InP: 1344}, abc: [23.43, 3.941, 1.303]}
  - {row: VIII, Z: 82, line: sphalerite, to_melting: true, melting: {GaSb: 981, InAs: 1215}, abc: [24.00, 4.332, 0.976]}
  - {row: IX, Z: 88, line: wurtzite, predicted: true, to_melting: true, melting: {TlN: 1018}, abc: [22.49, 3.331, 2.473]}
  - {row: X, Z: 100, line: sphalerite, to_melting: true, melting: {InSb: 799}, abc: [23.44, 5.774, 0.394]}

# Cp at the melting point against Tm (Fig. 12). Eq. 2 is for the borides and TlN, eq. 1 for the rest.
# `scatter` is the paper's 2 S0, in J/(mol K).
melting_lines:
  - {equation: 1, intercept: 27.28, slope: 8.50e-4, r: 0.77, scatter: 1.0}
  - {equation: 2, intercept: 26.13, slope: -3.17e-4, r: 0.95, scatter: 0.25, compounds: [BN, BP, BAs, TlN]}

# The error that the paper states for a value read off a line, J/(mol K).
line_error: 0.3
