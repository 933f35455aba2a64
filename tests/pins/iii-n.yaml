# The invariants of iii-n.tdb, as iiiv calculated them.
# T is in K. In a binary, x is the mole fraction of the second element.
format: 2
origin: recorded
tolerance: {T: 0.01, x: 0.0001, x_relative: 0.001}
all_binaries: true
systems:
  - elements: [AL, GA]
    searched: [298.15, 1100.0]
    invariants:
      - {type: eutectic, T: 299.3606, phases: [FCC_A1, LIQUID, ORTHORHOMBIC_GA], x: [0.08227044, 0.97367507, 1.0]}
  - elements: [AL, IN]
    searched: [298.15, 1400.0]
    invariants:
      - {type: degenerate, T: 429.5521, phases: [FCC_A1, LIQUID, TETRAGONAL_A6], x: [0.0, 0.9995750859, 1.0]}
      - {type: monotectic, T: 909.5973, phases: [FCC_A1, LIQUID, LIQUID], x: [0.0, 0.04656326, 0.8663087]}
      - {type: critical, T: 1208.7451, phases: [LIQUID], x: [0.3663336], tolerance: {T: 0.05, x: 0.005, x_relative: 0.05}}
  - elements: [AL, "N"]
    searched: [298.15, 6000.0]
    invariants:
      - {type: degenerate, T: 933.4708, phases: [FCC_A1, LIQUID, WURTZITE_B4], x: [0.0, 0.0, 0.5]}
  - elements: [GA, IN]
    searched: [200.0, 600.0]
    invariants:
      - {type: eutectic, T: 288.4025, phases: [ORTHORHOMBIC_GA, LIQUID, TETRAGONAL_A6], x: [0.0, 0.1420976, 0.97877293]}
  - elements: [GA, "N"]
    searched: [298.15, 6000.0]
    invariants:
      - {type: degenerate, T: 302.9136, phases: [ORTHORHOMBIC_GA, LIQUID, WURTZITE_B4], x: [0.0, 0.0, 0.5]}
  - elements: [IN, "N"]
    searched: [298.15, 6000.0]
    invariants:
      - {type: degenerate, T: 429.75, phases: [TETRAGONAL_A6, LIQUID, WURTZITE_B4], x: [0.0, 0.0, 0.5]}
ternaries:
  - elements: [AL, GA, "N"]
    equilibria:
      - {T: 495.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, LIQUID, WURTZITE_B4], G: -56251.108}
      - {T: 364.0, x: [0.78375, 0.03875, 0.1775], phases: [FCC_A1, WURTZITE_B4], G: -56121.82}
      - {T: 757.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, WURTZITE_B4], G: -96381.199}
    states:
      - {phase: WURTZITE_B4, T: 626.0, sites: [{AL: 0.6897, GA: 0.3103}, {"N": 1.0}], G: -129070.9437}
  - elements: [AL, IN, "N"]
    equilibria:
      - {T: 763.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, LIQUID, WURTZITE_B4], G: -55901.356}
      - {T: 391.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, TETRAGONAL_A6, WURTZITE_B4], G: -55892.647}
      - {T: 1136.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, WURTZITE_B4], G: -95910.057}
      - {T: 391.0, x: [0.28375, 0.41375, 0.3025], phases: [TETRAGONAL_A6, WURTZITE_B4], G: -89698.148}
    states:
      - {phase: WURTZITE_B4, T: 763.0, sites: [{AL: 0.6897, IN: 0.3103}, {"N": 1.0}], G: -107203.4185}
  - elements: [GA, IN, "N"]
    equilibria:
      - {T: 325.0, x: [0.40875, 0.41375, 0.1775], phases: [LIQUID, TETRAGONAL_A6, WURTZITE_B4], G: -24079.402}
      - {T: 375.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, WURTZITE_B4], G: -40516.291}
      - {T: 275.0, x: [0.53375, 0.28875, 0.1775], phases: [ORTHORHOMBIC_GA, TETRAGONAL_A6, WURTZITE_B4], G: -24142.418}
      - {T: 275.0, x: [0.28375, 0.41375, 0.3025], phases: [TETRAGONAL_A6, WURTZITE_B4], G: -38980.153}
    states:
      - {phase: WURTZITE_B4, T: 325.0, sites: [{GA: 0.6897, IN: 0.3103}, {"N": 1.0}], G: -47248.094}
