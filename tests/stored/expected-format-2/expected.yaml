# The invariants of model.tdb, as iiiv calculated them.
# T is in K. In a binary, x is the mole fraction of the second element.
format: 2
origin: recorded
tolerance: {T: 0.01, x: 0.0001, x_relative: 0.001}
all_binaries: true
systems:
  - elements: [A, B]
    searched: [200.0, 900.0]
    invariants: []
  - elements: [A, C]
    searched: [200.0, 900.0]
    invariants: []
  - elements: [B, C]
    searched: [200.0, 1200.0]
    invariants:
      - {type: critical, T: 1000.0003, phases: [LIQUID], x: [0.5], tolerance: {T: 0.05, x: 0.005, x_relative: 0.05}}
ternaries:
  - elements: [A, B, C]
    equilibria:
      - {T: 446.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID], G: -1159.408}
      - {T: 282.0, x: [0.40875, 0.28875, 0.3025], phases: [LIQUID, SOLID], G: -162.954}
    states:
      - {phase: LIQUID, T: 610.0, sites: [{A: 0.6051, B: 0.2723, C: 0.1225}], G: -2757.0416}
