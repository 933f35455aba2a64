# Our own results, since no calculation by others was found. They show a change, not a slip.
pinned:
  - type: eutectic
    T: 911.84
    phases: [FCC_A1, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.0000, 0.5490, 1.0000]
    tolerance: {T: 0.01, x: 0.0001}
