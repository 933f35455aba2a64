# The elastic constants and band gaps of the crystals. Model-transcribed at second hand, from open
# copies of vurgaftman2001 (zincblende; a vote of four) and vurgaftman2003 (wurtzite; two).

# C11, C12, C13 and C33 in GPa. In a cubic crystal the last two are C12 and C11.
stiffness:
  AlP: [133, 63, 63, 133]
  GaP: [140.5, 62.03, 62.03, 140.5]
  InP: [101.1, 56.1, 56.1, 101.1]
  AlAs: [125, 53.4, 53.4, 125]
  GaAs: [122.1, 56.6, 56.6, 122.1]
  InAs: [83.29, 45.26, 45.26, 83.29]
  AlSb: [87.69, 43.41, 43.41, 87.69]
  GaSb: [88.42, 40.26, 40.26, 88.42]
  InSb: [68.47, 37.35, 37.35, 68.47]
  AlN: [396, 137, 108, 373]
  GaN: [390, 145, 106, 398]
  InN: [223, 115, 92, 224]

# By valley: Eg(0) in eV, alpha in meV/K and beta in K, of Eg = Eg(0) - alpha T^2 / (T + beta).
# GaP at Gamma follows 2.886 + 0.1081 (1 - coth(164/T)) instead, so it stands as its value at 300 K.
# InSb at X and L has the temperature terms of Gamma, for want of its own.
gaps:
  AlP: {Gamma: [3.63, 0.5771, 372], X: [2.52, 0.318, 588], L: [3.57, 0.318, 588]}
  GaP: {Gamma: [2.77704, 0, 0], X: [2.35, 0.5771, 372], L: [2.72, 0.5771, 372]}
  InP: {Gamma: [1.4236, 0.363, 162], X: [2.384, 0.37, 0], L: [2.014, 0.363, 162]}
  AlAs: {Gamma: [3.099, 0.885, 530], X: [2.24, 0.7, 530], L: [2.46, 0.605, 204]}
  GaAs: {Gamma: [1.519, 0.5405, 204], X: [1.981, 0.46, 204], L: [1.815, 0.605, 204]}
  InAs: {Gamma: [0.417, 0.276, 93], X: [1.433, 0.276, 93], L: [1.133, 0.276, 93]}
  AlSb: {Gamma: [2.386, 0.42, 140], X: [1.696, 0.39, 140], L: [2.329, 0.58, 140]}
  GaSb: {Gamma: [0.812, 0.417, 140], X: [1.141, 0.475, 94], L: [0.875, 0.597, 140]}
  InSb: {Gamma: [0.235, 0.32, 170], X: [0.63, 0.32, 170], L: [0.93, 0.32, 170]}
  AlN: {Gamma: [6.25, 1.799, 1462]}
  GaN: {Gamma: [3.51, 0.909, 830]}
  InN: {Gamma: [0.78, 0.245, 624]}

# In eV. A pair [b0, b1] means b0 + b1 y(Al). A zero may mean that the source recommends no value.
# One copy has 0.8 for AlGaN, and only one has AlInN.
bowing:
  AlGaP: {Gamma: 0, X: 0.13, L: 0}
  AlInP: {Gamma: -0.48, X: 0.38, L: 0}
  GaInP: {Gamma: 0.65, X: 0.2, L: 1.03}
  AlGaAs: {Gamma: [-0.127, 1.310], X: 0.055, L: 0}
  AlInAs: {Gamma: 0.7, X: 0, L: 0}
  GaInAs: {Gamma: 0.477, X: 1.4, L: 0.33}
  AlGaSb: {Gamma: [-0.044, 1.22], X: 0, L: 0}
  AlInSb: {Gamma: 0.43, X: 0, L: 0}
  GaInSb: {Gamma: 0.415, X: 0.33, L: 0.4}
  AlAsP: {Gamma: 0.22, X: 0.22, L: 0.22}
  GaAsP: {Gamma: 0.19, X: 0.24, L: 0.16}
  InAsP: {Gamma: 0.1, X: 0.27, L: 0.27}
  AlPSb: {Gamma: 2.7, X: 2.7, L: 2.7}
  GaPSb: {Gamma: 2.7, X: 2.7, L: 2.7}
  InPSb: {Gamma: 1.9, X: 1.9, L: 1.9}
  AlAsSb: {Gamma: 0.8, X: 0.28, L: 0.28}
  GaAsSb: {Gamma: 1.43, X: 1.2, L: 1.2}
  InAsSb: {Gamma: 0.67, X: 0.6, L: 0.6}
  GaInN: {Gamma: 1.4}
  AlGaN: {Gamma: 0.7}
  AlInN: {Gamma: 2.5}

# Standard errors of a gap in eV, all assumed: of the compounds, and of a bowing, by what mixes.
errors:
  compound: {zincblende: 0.01, wurtzite: 0.05}
  bowing: {metals: 0.1, group V: 0.3, wurtzite: 0.5, AlInN: 3.5}

# Where newer work disagrees.
doubts:
  AlInN: >-
    Newer work has a bowing near 6 eV (J. Appl. Phys. 103 (2008) 073510), which gives 4.3 eV at the
    match to GaN.
  AlInP: >-
    This AlInP turns indirect at 0.365 Al, where measurements have 0.40 to 0.44.
