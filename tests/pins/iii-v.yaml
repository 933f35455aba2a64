# The invariants of iii-v.tdb, as iiiv calculated them.
# T is in K. In a binary, x is the mole fraction of the second element.
format: 2
origin: recorded
tolerance: {T: 0.01, x: 0.0001, x_relative: 0.001}
all_binaries: true
systems:
  - elements: [AL, AS]
    searched: [298.15, 2200.0]
    invariants:
      - {type: degenerate, T: 933.3298, phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], x: [0.0, 0.0002071223, 0.5]}
      - {type: degenerate, T: 1088.9758, phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7], x: [0.5, 0.997502837, 1.0]}
      - {type: congruent, T: 2058.1705, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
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
  - elements: [AL, P]
    searched: [298.15, 2900.0]
    invariants:
      - {type: degenerate, T: 852.361, phases: [ZINCBLENDE_B3, LIQUID, RED_P], x: [0.5, 0.99998777653, 1.0]}
      - {type: degenerate, T: 933.45, phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], x: [6.065676e-08, 2.981293e-05, 0.5]}
      - {type: congruent, T: 2632.5845, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [AL, SB]
    searched: [298.15, 1500.0]
    invariants:
      - {type: eutectic, T: 896.8013, phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7], x: [0.5, 0.9793599, 1.0]}
      - {type: eutectic, T: 930.6487, phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], x: [0.0, 0.004294229, 0.5]}
      - {type: congruent, T: 1332.0368, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [AS, GA]
    searched: [298.15, 1700.0]
    invariants:
      - {type: degenerate, T: 302.9136, phases: [ZINCBLENDE_B3, LIQUID, ORTHORHOMBIC_GA], x: [0.5, 0.999999999999988, 1.0]}
      - {type: eutectic, T: 1066.6277, phases: [RHOMBOHEDRAL_A7, LIQUID, ZINCBLENDE_B3], x: [0.0, 0.04689185, 0.5]}
      - {type: congruent, T: 1509.4162, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [AS, IN]
    searched: [298.15, 1400.0]
    invariants:
      - {type: degenerate, T: 429.749, phases: [ZINCBLENDE_B3, LIQUID, TETRAGONAL_A6], x: [0.5, 0.999997889575, 1.0]}
      - {type: eutectic, T: 1004.7177, phases: [RHOMBOHEDRAL_A7, LIQUID, ZINCBLENDE_B3], x: [0.0, 0.1433862, 0.5]}
      - {type: congruent, T: 1210.9302, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [AS, P]
    searched: [298.15, 1200.0]
    invariants:
      - {type: peritectic, T: 887.6721, phases: [ASP, RED_P, LIQUID], x: [0.4574527, 0.6636675, 0.7747801]}
      - {type: peritectic, T: 954.6812, phases: [RHOMBOHEDRAL_A7, ASP, LIQUID], x: [0.1869871, 0.4078867, 0.5204997]}
  - elements: [AS, SB]
    searched: [298.15, 1200.0]
    invariants:
      - {type: critical, T: 403.7604, phases: [RHOMBOHEDRAL_A7], x: [0.7796463], tolerance: {T: 0.05, x: 0.005, x_relative: 0.05}}
      - {type: congruent, T: 884.791, phases: [LIQUID, RHOMBOHEDRAL_A7], x: [0.774773, 0.774773]}
  - elements: [GA, IN]
    searched: [200.0, 600.0]
    invariants:
      - {type: eutectic, T: 288.4025, phases: [ORTHORHOMBIC_GA, LIQUID, TETRAGONAL_A6], x: [0.0, 0.1420976, 0.97877293]}
  - elements: [GA, P]
    searched: [298.15, 1900.0]
    invariants:
      - {type: degenerate, T: 302.9136, phases: [ORTHORHOMBIC_GA, LIQUID, ZINCBLENDE_B3], x: [0.0, 3.247327e-17, 0.5]}
      - {type: degenerate, T: 852.3338, phases: [ZINCBLENDE_B3, LIQUID, RED_P], x: [0.5, 0.99990454222, 1.0]}
      - {type: congruent, T: 1748.7666, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [GA, SB]
    searched: [298.15, 1100.0]
    invariants:
      - {type: degenerate, T: 302.9136, phases: [ORTHORHOMBIC_GA, LIQUID, ZINCBLENDE_B3], x: [0.0, 4.952689e-09, 0.5]}
      - {type: eutectic, T: 862.1231, phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7], x: [0.5, 0.8832615, 1.0]}
      - {type: congruent, T: 982.6086, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [IN, P]
    searched: [298.15, 1500.0]
    invariants:
      - {type: degenerate, T: 429.75, phases: [TETRAGONAL_A6, LIQUID, ZINCBLENDE_B3], x: [0.0, 9.523784e-09, 0.5]}
      - {type: degenerate, T: 851.9348, phases: [ZINCBLENDE_B3, LIQUID, RED_P], x: [0.5, 0.998676185, 1.0]}
      - {type: congruent, T: 1326.7349, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [IN, SB]
    searched: [298.15, 1100.0]
    invariants:
      - {type: eutectic, T: 427.5205, phases: [TETRAGONAL_A6, LIQUID, ZINCBLENDE_B3], x: [0.0, 0.004716907, 0.5]}
      - {type: eutectic, T: 767.3301, phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7], x: [0.5, 0.6883872, 1.0]}
      - {type: congruent, T: 799.9464, phases: [LIQUID, ZINCBLENDE_B3], x: [0.5, 0.5]}
  - elements: [P, SB]
    searched: [298.15, 1100.0]
    invariants:
      - {type: eutectic, T: 632.0324, phases: [RED_P, LIQUID, RHOMBOHEDRAL_A7], x: [0.0, 0.4683091, 0.99999999999986]}
ternaries:
  - elements: [AL, AS, GA]
    equilibria:
      - {T: 476.0, x: [0.53375, 0.16375, 0.3025], phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], G: -18979.61}
      - {T: 476.0, x: [0.78375, 0.16375, 0.0525], phases: [FCC_A1, ZINCBLENDE_B3], G: -18868.972}
      - {T: 1900.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -29968.873}
      - {T: 1544.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -29400.317}
      - {T: 832.0, x: [0.15875, 0.66375, 0.1775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -30995.089}
    states:
      - {phase: LIQUID, T: 1188.0, sites: [{AL: 0.6051, AS: 0.2723, GA: 0.1225}], G: -19403.6672}
      - {phase: ZINCBLENDE_B3, T: 1188.0, sites: [{AL: 0.6897, GA: 0.3103}, {AS: 1.0}], G: -46549.3705}
  - elements: [AL, AS, IN]
    equilibria:
      - {T: 832.0, x: [0.53375, 0.16375, 0.3025], phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], G: -18230.027}
      - {T: 1900.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -27390.002}
      - {T: 1544.0, x: [0.28375, 0.28875, 0.4275], phases: [LIQUID, ZINCBLENDE_B3], G: -26027.984}
      - {T: 476.0, x: [0.15875, 0.66375, 0.1775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -26990.556}
    states:
      - {phase: LIQUID, T: 1188.0, sites: [{AL: 0.6051, AS: 0.2723, IN: 0.1225}], G: -17649.1726}
      - {phase: ZINCBLENDE_B3, T: 1188.0, sites: [{AL: 0.6897, IN: 0.3103}, {AS: 1.0}], G: -41848.7699}
  - elements: [AL, AS, P]
    equilibria:
      - {T: 534.0, x: [0.15875, 0.28875, 0.5525], phases: [ASP, RED_P, ZINCBLENDE_B3], G: -23050.781}
      - {T: 534.0, x: [0.15875, 0.53875, 0.3025], phases: [ASP, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -22722.455}
      - {T: 534.0, x: [0.15875, 0.41375, 0.4275], phases: [ASP, ZINCBLENDE_B3], G: -23415.41}
      - {T: 534.0, x: [0.65875, 0.16375, 0.1775], phases: [FCC_A1, ZINCBLENDE_B3], G: -43630.701}
      - {T: 2417.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -33990.497}
      - {T: 1004.0, x: [0.15875, 0.53875, 0.3025], phases: [LIQUID, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -21561.058}
      - {T: 1475.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -32218.679}
      - {T: 534.0, x: [0.28375, 0.03875, 0.6775], phases: [RED_P, ZINCBLENDE_B3], G: -39302.822}
      - {T: 1004.0, x: [0.28375, 0.53875, 0.1775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -35099.991}
    states:
      - {phase: LIQUID, T: 1475.0, sites: [{AL: 0.6051, AS: 0.2723, P: 0.1225}], G: -23756.0187}
      - {phase: ZINCBLENDE_B3, T: 1475.0, sites: [{AL: 1.0}, {AS: 0.3103, P: 0.6897}], G: -51436.4035}
  - elements: [AL, AS, SB]
    equilibria:
      - {T: 476.0, x: [0.65875, 0.16375, 0.1775], phases: [FCC_A1, ZINCBLENDE_B3], G: -26662.51}
      - {T: 1900.0, x: [0.28375, 0.28875, 0.4275], phases: [LIQUID], G: -25402.949}
      - {T: 1544.0, x: [0.28375, 0.28875, 0.4275], phases: [LIQUID, ZINCBLENDE_B3], G: -25980.161}
      - {T: 832.0, x: [0.28375, 0.28875, 0.4275], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -31564.863}
    states:
      - {phase: LIQUID, T: 1188.0, sites: [{AL: 0.6051, AS: 0.2723, SB: 0.1225}], G: -19041.1027}
      - {phase: ZINCBLENDE_B3, T: 1188.0, sites: [{AL: 1.0}, {AS: 0.3103, SB: 0.6897}], G: -26992.2242}
  - elements: [AL, GA, P]
    equilibria:
      - {T: 534.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], G: -24955.432}
      - {T: 534.0, x: [0.78375, 0.03875, 0.1775], phases: [FCC_A1, ZINCBLENDE_B3], G: -24688.778}
      - {T: 2417.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -24127.148}
      - {T: 1946.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -24098.81}
      - {T: 534.0, x: [0.15875, 0.16375, 0.6775], phases: [RED_P, ZINCBLENDE_B3], G: -36907.126}
    states:
      - {phase: LIQUID, T: 1475.0, sites: [{AL: 0.6051, GA: 0.2723, P: 0.1225}], G: -13587.217}
      - {phase: ZINCBLENDE_B3, T: 1475.0, sites: [{AL: 0.6897, GA: 0.3103}, {P: 1.0}], G: -43990.5436}
  - elements: [AL, GA, SB]
    equilibria:
      - {T: 404.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], G: -8452.333}
      - {T: 404.0, x: [0.65875, 0.03875, 0.3025], phases: [FCC_A1, ZINCBLENDE_B3], G: -14131.232}
      - {T: 1247.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -13695.821}
      - {T: 1036.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -13559.859}
      - {T: 404.0, x: [0.15875, 0.16375, 0.6775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -14190.506}
    states:
      - {phase: LIQUID, T: 825.0, sites: [{AL: 0.6051, GA: 0.2723, SB: 0.1225}], G: -6169.6102}
      - {phase: ZINCBLENDE_B3, T: 825.0, sites: [{AL: 0.6897, GA: 0.3103}, {SB: 1.0}], G: -20215.5865}
  - elements: [AL, IN, P]
    equilibria:
      - {T: 534.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], G: -24392.996}
      - {T: 2417.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID], G: -21437.735}
      - {T: 1946.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -22525.96}
      - {T: 534.0, x: [0.15875, 0.16375, 0.6775], phases: [RED_P, ZINCBLENDE_B3], G: -29604.838}
    states:
      - {phase: LIQUID, T: 1475.0, sites: [{AL: 0.6051, IN: 0.2723, P: 0.1225}], G: -9540.313}
      - {phase: ZINCBLENDE_B3, T: 1475.0, sites: [{AL: 0.6897, IN: 0.3103}, {P: 1.0}], G: -37387.7564}
  - elements: [AL, IN, SB]
    equilibria:
      - {T: 825.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, LIQUID, ZINCBLENDE_B3], G: -7615.434}
      - {T: 404.0, x: [0.53375, 0.28875, 0.1775], phases: [FCC_A1, TETRAGONAL_A6, ZINCBLENDE_B3], G: -8170.241}
      - {T: 1247.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -11630.531}
      - {T: 825.0, x: [0.15875, 0.16375, 0.6775], phases: [LIQUID, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -10214.582}
      - {T: 1036.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -11676.06}
      - {T: 614.0, x: [0.15875, 0.16375, 0.6775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -10873.485}
      - {T: 404.0, x: [0.28375, 0.41375, 0.3025], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -13655.409}
    states:
      - {phase: LIQUID, T: 825.0, sites: [{AL: 0.6051, IN: 0.2723, SB: 0.1225}], G: -2831.2809}
      - {phase: ZINCBLENDE_B3, T: 825.0, sites: [{AL: 0.6897, IN: 0.3103}, {SB: 1.0}], G: -18093.0882}
  - elements: [AL, P, SB]
    equilibria:
      - {T: 534.0, x: [0.65875, 0.16375, 0.1775], phases: [FCC_A1, ZINCBLENDE_B3], G: -30480.337}
      - {T: 2417.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -25685.846}
      - {T: 1946.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -27048.066}
      - {T: 534.0, x: [0.15875, 0.53875, 0.3025], phases: [RED_P, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -21813.114}
      - {T: 534.0, x: [0.28375, 0.16375, 0.5525], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -27895.282}
    states:
      - {phase: LIQUID, T: 1475.0, sites: [{AL: 0.6051, P: 0.2723, SB: 0.1225}], G: -15964.515}
      - {phase: ZINCBLENDE_B3, T: 1475.0, sites: [{AL: 1.0}, {P: 0.3103, SB: 0.6897}], G: -20163.6086}
  - elements: [AS, GA, IN]
    equilibria:
      - {T: 1396.0, x: [0.28375, 0.28875, 0.4275], phases: [LIQUID], G: -18170.766}
      - {T: 333.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, TETRAGONAL_A6, ZINCBLENDE_B3], G: -23874.967}
      - {T: 1131.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -18216.135}
      - {T: 333.0, x: [0.65875, 0.16375, 0.1775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -23140.644}
      - {T: 333.0, x: [0.28375, 0.28875, 0.4275], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -23799.841}
    states:
      - {phase: LIQUID, T: 865.0, sites: [{AS: 0.6051, GA: 0.2723, IN: 0.1225}], G: -10389.254}
      - {phase: ZINCBLENDE_B3, T: 865.0, sites: [{GA: 0.6897, IN: 0.3103}, {AS: 1.0}], G: -29675.3474}
  - elements: [AS, GA, P]
    equilibria:
      - {T: 739.0, x: [0.28375, 0.16375, 0.5525], phases: [ASP, RED_P, ZINCBLENDE_B3], G: -14792.223}
      - {T: 445.0, x: [0.40875, 0.28875, 0.3025], phases: [ASP, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -25952.829}
      - {T: 739.0, x: [0.28375, 0.28875, 0.4275], phases: [ASP, ZINCBLENDE_B3], G: -24359.677}
      - {T: 1622.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -18897.095}
      - {T: 1033.0, x: [0.65875, 0.16375, 0.1775], phases: [LIQUID, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -12483.01}
      - {T: 1328.0, x: [0.28375, 0.28875, 0.4275], phases: [LIQUID, ZINCBLENDE_B3], G: -18615.926}
      - {T: 739.0, x: [0.15875, 0.16375, 0.6775], phases: [RED_P, ZINCBLENDE_B3], G: -14435.194}
      - {T: 739.0, x: [0.53375, 0.28875, 0.1775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -22836.799}
    states:
      - {phase: LIQUID, T: 1033.0, sites: [{AS: 0.6051, GA: 0.2723, P: 0.1225}], G: -12277.4872}
      - {phase: ZINCBLENDE_B3, T: 1033.0, sites: [{GA: 1.0}, {AS: 0.3103, P: 0.6897}], G: -33986.9403}
  - elements: [AS, GA, SB]
    equilibria:
      - {T: 1406.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -17824.159}
      - {T: 914.0, x: [0.53375, 0.16375, 0.3025], phases: [LIQUID, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -14095.675}
      - {T: 1160.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -18530.618}
      - {T: 421.0, x: [0.40875, 0.28875, 0.3025], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -23963.583}
    states:
      - {phase: LIQUID, T: 914.0, sites: [{AS: 0.6051, GA: 0.2723, SB: 0.1225}], G: -10639.8468}
      - {phase: ZINCBLENDE_B3, T: 914.0, sites: [{GA: 1.0}, {AS: 0.3103, SB: 0.6897}], G: -17261.2508}
  - elements: [AS, IN, P]
    equilibria:
      - {T: 403.0, x: [0.28375, 0.16375, 0.5525], phases: [ASP, RED_P, ZINCBLENDE_B3], G: -9390.495}
      - {T: 822.0, x: [0.65875, 0.16375, 0.1775], phases: [ASP, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -8482.058}
      - {T: 403.0, x: [0.40875, 0.28875, 0.3025], phases: [ASP, ZINCBLENDE_B3], G: -16113.378}
      - {T: 1242.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -14102.954}
      - {T: 1032.0, x: [0.90875, 0.03875, 0.0525], phases: [LIQUID, RHOMBOHEDRAL_A7], G: -2886.357}
      - {T: 1032.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -13298.552}
      - {T: 822.0, x: [0.15875, 0.28875, 0.5525], phases: [RED_P, ZINCBLENDE_B3], G: -13545.439}
      - {T: 822.0, x: [0.65875, 0.28875, 0.0525], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -12788.843}
      - {T: 403.0, x: [0.15875, 0.66375, 0.1775], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -17752.614}
    states:
      - {phase: LIQUID, T: 822.0, sites: [{AS: 0.6051, IN: 0.2723, P: 0.1225}], G: -6205.6144}
      - {phase: ZINCBLENDE_B3, T: 822.0, sites: [{IN: 1.0}, {AS: 0.3103, P: 0.6897}], G: -21885.3188}
  - elements: [AS, IN, SB]
    equilibria:
      - {T: 1138.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -15908.754}
      - {T: 951.0, x: [0.65875, 0.03875, 0.3025], phases: [LIQUID, RHOMBOHEDRAL_A7], G: -6786.573}
      - {T: 951.0, x: [0.65875, 0.16375, 0.1775], phases: [LIQUID, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -9737.215}
      - {T: 951.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -14760.857}
      - {T: 578.0, x: [0.40875, 0.28875, 0.3025], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -14723.093}
      - {T: 391.0, x: [0.15875, 0.66375, 0.1775], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -12834.751}
    states:
      - {phase: LIQUID, T: 765.0, sites: [{AS: 0.6051, IN: 0.2723, SB: 0.1225}], G: -6535.5905}
      - {phase: ZINCBLENDE_B3, T: 765.0, sites: [{IN: 1.0}, {AS: 0.3103, SB: 0.6897}], G: -12891.0002}
  - elements: [GA, IN, P]
    equilibria:
      - {T: 1612.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID], G: -14963.451}
      - {T: 357.0, x: [0.28375, 0.53875, 0.1775], phases: [LIQUID, TETRAGONAL_A6, ZINCBLENDE_B3], G: -16467.444}
      - {T: 1298.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -15856.832}
      - {T: 671.0, x: [0.15875, 0.16375, 0.6775], phases: [RED_P, ZINCBLENDE_B3], G: -20221.81}
      - {T: 357.0, x: [0.28375, 0.41375, 0.3025], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -27020.58}
    states:
      - {phase: LIQUID, T: 984.0, sites: [{GA: 0.6051, IN: 0.2723, P: 0.1225}], G: -7158.1246}
      - {phase: ZINCBLENDE_B3, T: 984.0, sites: [{GA: 0.6897, IN: 0.3103}, {P: 1.0}], G: -29309.8177}
  - elements: [GA, IN, SB]
    equilibria:
      - {T: 922.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -10745.884}
      - {T: 762.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -9545.127}
      - {T: 280.0, x: [0.53375, 0.28875, 0.1775], phases: [ORTHORHOMBIC_GA, TETRAGONAL_A6, ZINCBLENDE_B3], G: -7305.838}
      - {T: 601.0, x: [0.15875, 0.16375, 0.6775], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -8767.86}
      - {T: 280.0, x: [0.28375, 0.41375, 0.3025], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -12221.951}
    states:
      - {phase: LIQUID, T: 601.0, sites: [{GA: 0.6051, IN: 0.2723, SB: 0.1225}], G: -4203.7095}
      - {phase: ZINCBLENDE_B3, T: 601.0, sites: [{GA: 0.6897, IN: 0.3103}, {SB: 1.0}], G: -14593.433}
  - elements: [GA, P, SB]
    equilibria:
      - {T: 1622.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -18173.077}
      - {T: 739.0, x: [0.15875, 0.78875, 0.0525], phases: [LIQUID, RED_P, ZINCBLENDE_B3], G: -13013.581}
      - {T: 739.0, x: [0.15875, 0.28875, 0.5525], phases: [LIQUID, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -13463.998}
      - {T: 1328.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -18326.392}
      - {T: 445.0, x: [0.15875, 0.53875, 0.3025], phases: [RED_P, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -14133.0}
      - {T: 445.0, x: [0.28375, 0.16375, 0.5525], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -18914.867}
    states:
      - {phase: LIQUID, T: 1033.0, sites: [{GA: 0.6051, P: 0.2723, SB: 0.1225}], G: -10400.3159}
      - {phase: ZINCBLENDE_B3, T: 1033.0, sites: [{GA: 1.0}, {P: 0.3103, SB: 0.6897}], G: -13687.6161}
  - elements: [IN, P, SB]
    equilibria:
      - {T: 1242.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -13834.728}
      - {T: 822.0, x: [0.15875, 0.78875, 0.0525], phases: [LIQUID, RED_P, ZINCBLENDE_B3], G: -7364.756}
      - {T: 822.0, x: [0.03375, 0.03875, 0.9275], phases: [LIQUID, RHOMBOHEDRAL_A7], G: -1544.095}
      - {T: 822.0, x: [0.28375, 0.41375, 0.3025], phases: [LIQUID, ZINCBLENDE_B3], G: -13103.139}
      - {T: 403.0, x: [0.15875, 0.53875, 0.3025], phases: [RED_P, RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -7986.287}
      - {T: 403.0, x: [0.28375, 0.16375, 0.5525], phases: [RHOMBOHEDRAL_A7, ZINCBLENDE_B3], G: -11263.21}
      - {T: 403.0, x: [0.65875, 0.16375, 0.1775], phases: [TETRAGONAL_A6, ZINCBLENDE_B3], G: -12712.746}
    states:
      - {phase: LIQUID, T: 822.0, sites: [{IN: 0.6051, P: 0.2723, SB: 0.1225}], G: -6502.2801}
      - {phase: ZINCBLENDE_B3, T: 822.0, sites: [{IN: 1.0}, {P: 0.3103, SB: 0.6897}], G: -10313.6562}
