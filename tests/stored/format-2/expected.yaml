# The invariants of model.tdb, as iiiv calculated them.
# T is in K, and x is the mole fraction of the second element.
format: 1
origin: recorded
tolerance: {T: 0.01, x: 0.0001, x_relative: 0.001}
systems:
  - elements: [B, C]
    T_range: [500.0, 1500.0]
    invariants:
      - {type: critical, T: 1000.0003, phases: [LIQUID], x: [0.5], tolerance: {T: 0.05, x: 0.005, x_relative: 0.05}}
