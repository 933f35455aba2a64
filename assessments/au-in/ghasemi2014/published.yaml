# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on AuIn-14Gha, in orchid2026
recalculated:
  - type: peritectic
    T: 926.83
    phases: [FCC_A1, DHCP, LIQUID]
    x: [0.13561, 0.14346, 0.22275]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 913.63
    phases: [DHCP, HCP_A3, LIQUID]
    x: [0.14725, 0.15935, 0.22789]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 767.86
    phases: [AU1IN1, LIQUID, AUIN2_C1]
    x: [0.5, 0.54509, 0.66667]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 759.97
    phases: [HCP_A3, AU3IN_D0A, LIQUID]
    x: [0.20919, 0.25, 0.28967]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 755.71
    phases: [AU3IN_D0A, AU9IN4_D83, LIQUID]
    x: [0.25, 0.29003, 0.29334]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 728.83
    phases: [AU3IN2_D513, LIQUID, AU1IN1]
    x: [0.39254, 0.40807, 0.5]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 725.49
    phases: [AU9IN4_D83, LIQUID, AU3IN2_D513]
    x: [0.30455, 0.34416, 0.3633]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectoid
    T: 649.69
    phases: [AU3IN_D0A, AU7IN3, AU9IN4_D83]
    x: [0.25, 0.3, 0.30027]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectoid
    T: 637.71
    phases: [AU7IN3, AU9IN4_D83, AU3IN2_D513]
    x: [0.3, 0.30557, 0.37043]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectoid
    T: 610.41
    phases: [HCP_A3, AU11IN3, AU3IN_D0A]
    x: [0.18742, 0.215, 0.25]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectoid
    T: 567.46
    phases: [AU11IN3, AU7IN2, AU3IN_D0A]
    x: [0.215, 0.22222, 0.25]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectoid
    T: 547.22
    phases: [HCP_A3, AU11IN3, AU7IN2]
    x: [0.17814, 0.215, 0.22222]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectoid
    T: 497.24
    phases: [AU7IN3, AU3IN2_D513, AU1IN1]
    x: [0.3, 0.38967, 0.5]
    tolerance: {T: 0.05, x: 0.001}
  - type: degenerate
    T: 429.34
    phases: [AUIN2_C1, LIQUID, TETRAGONAL_A6]
    x: [0.66667, 0.99912, 1]
    tolerance: {T: 0.05, x: 0.001}
