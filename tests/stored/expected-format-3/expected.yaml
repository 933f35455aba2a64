# The invariants of model.tdb, as iiiv calculated them.
# T is in K. In a binary, x is the mole fraction of the second element.
# In a ternary, it has those of all three.
format: 3
origin: recorded
tolerance: {T: 0.01, x: 0.0001, x_relative: 0.001}
all_binaries: true
systems:
  - elements: [AG, BI]
    searched: [298.15, 1300.0]
    invariants:
      - {type: eutectic, T: 835.6242, phases: [AGBI, LIQUID, SOLID_BI], x: [0.5, 0.8947708, 1.0]}
      - {type: eutectic, T: 968.6642, phases: [SOLID_AG, LIQUID, AGBI], x: [0.0, 0.2496627, 0.5]}
      - {type: congruent, T: 1037.9897, phases: [LIQUID, AGBI], x: [0.5, 0.5]}
  - elements: [AG, CU]
    searched: [298.15, 1300.0]
    invariants:
      - {type: eutectic, T: 680.1915, phases: [SOLID_AG, LIQUID, SOLID_CU], x: [0.0, 0.6011334, 1.0]}
  - elements: [BI, CU]
    searched: [298.15, 1100.0]
    invariants:
      - {type: eutectic, T: 608.7363, phases: [SOLID_BI, LIQUID, SOLID_CU], x: [0.0, 0.4987054, 1.0]}
  - elements: [AG, BI, CU]
    searched: [298.15, 1300.0]
    invariants:
      - {label: E2, type: eutectic, T: 599.5063, phases: [LIQUID, AGBI, SOLID_BI, SOLID_CU], x: [[0.0295044544, 0.485176092, 0.485319454], [0.5, 0.5, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]}
      - {label: E1, type: eutectic, T: 654.1938, phases: [LIQUID, AGBI, SOLID_AG, SOLID_CU], x: [[0.367986718, 0.068383383, 0.563629899], [0.5, 0.5, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]}
      - {label: max1, type: maximum, T: 695.2653, phases: [LIQUID, AGBI, SOLID_CU], x: [[0.189814348, 0.189814348, 0.620371303], [0.5, 0.5, 0.0], [0.0, 0.0, 1.0]]}
ternaries:
  - elements: [AG, BI, CU]
    equilibria:
      - {T: 678.0, x: [0.40875, 0.28875, 0.3025], phases: [AGBI, LIQUID], G: -3656.048}
      - {T: 678.0, x: [0.65875, 0.16375, 0.1775], phases: [AGBI, LIQUID, SOLID_AG], G: -2097.254}
      - {T: 678.0, x: [0.15875, 0.66375, 0.1775], phases: [AGBI, LIQUID, SOLID_BI], G: -2512.335}
      - {T: 678.0, x: [0.28375, 0.16375, 0.5525], phases: [AGBI, LIQUID, SOLID_CU], G: -2161.378}
      - {T: 374.0, x: [0.53375, 0.16375, 0.3025], phases: [AGBI, SOLID_AG, SOLID_CU], G: -1965.0}
      - {T: 374.0, x: [0.15875, 0.53875, 0.3025], phases: [AGBI, SOLID_BI, SOLID_CU], G: -1905.0}
      - {T: 982.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -7998.862}
      - {T: 830.0, x: [0.78375, 0.03875, 0.1775], phases: [LIQUID, SOLID_AG], G: -1725.441}
      - {T: 830.0, x: [0.03375, 0.91375, 0.0525], phases: [LIQUID, SOLID_BI], G: -1486.766}
      - {T: 678.0, x: [0.15875, 0.03875, 0.8025], phases: [LIQUID, SOLID_CU], G: -649.028}
    states:
      - {phase: LIQUID, T: 678.0, sites: [{AG: 0.6051, BI: 0.2723, CU: 0.1225}], G: -961.7915}
