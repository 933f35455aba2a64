# Our own results, since no calculation by others was found. They show a change, not a slip.
pinned:
  - type: eutectic
    T: 1028.80
    phases: [GE1AS1, LIQUID, GEAS2]
    x: [0.5000, 0.6000, 0.6667]
    tolerance: {T: 0.01, x: 0.0001}
  - type: eutectic
    T: 1029.17
    phases: [GEAS2, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.6667, 0.7272, 0.8302]
    tolerance: {T: 0.01, x: 0.0001}
  - type: eutectic
    T: 1029.42
    phases: [DIAMOND_A4, LIQUID, GE1AS1]
    x: [0.0000, 0.4039, 0.5000]
    tolerance: {T: 0.01, x: 0.0001}
  - type: congruent
    T: 1032.55
    phases: [LIQUID, GEAS2]
    x: [0.6667, 0.6667]
    tolerance: {T: 0.01, x: 0.0001}
  - type: congruent
    T: 1036.79
    phases: [LIQUID, GE1AS1]
    x: [0.5000, 0.5000]
    tolerance: {T: 0.01, x: 0.0001}
