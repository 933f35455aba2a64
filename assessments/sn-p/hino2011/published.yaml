# Our own results, since no calculation by others was found. They show a change, not a slip.
pinned:
  - type: eutectic
    T: 503.90
    phases: [BCT_A5, LIQUID, SN4P3]
    x: [0.0000, 0.0039, 0.4286]
    tolerance: {T: 0.01, x: 0.0001}
  - type: eutectic
    T: 807.98
    phases: [SNP3, LIQUID, RED_P]
    x: [0.7500, 0.8945, 1.0000]
    tolerance: {T: 0.01, x: 0.0001}
  - type: eutectic
    T: 831.08
    phases: [SN4P3, LIQUID, SN3P4]
    x: [0.4286, 0.4972, 0.5714]
    tolerance: {T: 0.01, x: 0.0001}
  - type: congruent
    T: 833.06
    phases: [LIQUID, SN4P3]
    x: [0.4286, 0.4286]
    tolerance: {T: 0.01, x: 0.0001}
  - type: eutectic
    T: 833.30
    phases: [SN3P4, LIQUID, SNP3]
    x: [0.5714, 0.5970, 0.7500]
    tolerance: {T: 0.01, x: 0.0001}
  - type: congruent
    T: 833.74
    phases: [LIQUID, SN3P4]
    x: [0.5714, 0.5714]
    tolerance: {T: 0.01, x: 0.0001}
  - type: congruent
    T: 853.05
    phases: [LIQUID, SNP3]
    x: [0.7500, 0.7500]
    tolerance: {T: 0.01, x: 0.0001}
