# Our own results, since no calculation by others was found. They show a change, not a slip.
pinned:
  - type: eutectic
    T: 501.09
    phases: [BCT_A5, LIQUID, SN4AS3]
    x: [0.0000, 0.0124, 0.4286]
    tolerance: {T: 0.01, x: 0.0001}
  - type: eutectic
    T: 854.52
    phases: [SNAS_B1, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.5000, 0.6102, 0.8512]
    tolerance: {T: 0.01, x: 0.0001}
  - type: peritectic
    T: 860.71
    phases: [LIQUID, SN4AS3, SNAS_B1]
    x: [0.4198, 0.4286, 0.5000]
    tolerance: {T: 0.01, x: 0.0001}
  - type: congruent
    T: 867.60
    phases: [LIQUID, SNAS_B1]
    x: [0.5000, 0.5000]
    tolerance: {T: 0.01, x: 0.0001}
