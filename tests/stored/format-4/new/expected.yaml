# The invariants of fitted.tdb, as iiiv calculated them.
# T is in K. In a binary, x is the mole fraction of the second element.
format: 2
origin: recorded
tolerance: {T: 0.01, x: 0.0001, x_relative: 0.001}
all_binaries: true
systems:
  - elements: [MG, PB]
    T_range: [298.15, 1100.0]
    invariants:
      - {type: eutectic, T: 522.3624, phases: [MG2PB, LIQUID, FCC_A1], x: [0.3333333, 0.8238352, 1.0]}
      - {type: eutectic, T: 739.5605, phases: [HCP_A3, LIQUID, MG2PB], x: [0.0, 0.1968983, 0.3333333]}
      - {type: congruent, T: 821.9606, phases: [LIQUID, MG2PB], x: [0.3333333, 0.3333333]}
