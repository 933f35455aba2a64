# As the paper prints them, by orchid2026, whose values language models extracted.
# Each tolerance is half of the last digit.
locator: Table 2
invariants:
  - type: congruent
    T: 764
    phases: [LIQUID, AUGA2_C1]
    x: [0.667, 0.667]
    tolerance: {T: 0.5, x: 0.0005}
  - type: congruent
    T: 732
    phases: [LIQUID, AUGA_B31]
    x: [0.5, 0.5]
    tolerance: {T: 0.5, x: 0.0005}
  - type: eutectic
    T: 726
    phases: [AUGA_B31, LIQUID, AUGA2_C1]
    x: [0.5, 0.543, 0.667]
    tolerance: {T: 0.5, x: 0.0005}
# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on AuGa-11Wan, in orchid2026
recalculated:
  - type: eutectic
    T: 725.82
    phases: [AUGA_B31, LIQUID, AUGA2_C1]
    x: [0.5, 0.54261, 0.66667]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 692.59
    phases: [FCC_A1, AU8GA, LIQUID]
    x: [0.114, 0.12926, 0.23642]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 678.94
    phases: [AU8GA, AU7GA2_HT, LIQUID]
    x: [0.13312, 0.2105, 0.24083]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 644.12
    phases: [AU7GA2_HT, AU7GA2_LT, LIQUID]
    x: [0.2105, 0.22222, 0.27977]
    tolerance: {T: 0.05, x: 0.001}
  - type: peritectic
    T: 623.44
    phases: [AU7GA2_LT, AU7GA3, LIQUID]
    x: [0.22222, 0.3, 0.3003]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectoid
    T: 621.06
    phases: [FCC_A1, AU8GA, AU7GA2_HT]
    x: [0.09847, 0.11686, 0.2105]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectic
    T: 618.47
    phases: [AU7GA3, LIQUID, AUGA_B31]
    x: [0.3, 0.32965, 0.5]
    tolerance: {T: 0.05, x: 0.001}
  - type: eutectoid
    T: 556.18
    phases: [FCC_A1, AU7GA2_HT, AU7GA2_LT]
    x: [0.08139, 0.2105, 0.22222]
    tolerance: {T: 0.05, x: 0.001}
  - type: degenerate
    T: 302.91
    phases: [AUGA2_C1, LIQUID, ORTHORHOMBIC_GA]
    x: [0.66667, 0.99998, 1]
    tolerance: {T: 0.05, x: 0.001}
known:
  - reason: >-
      The paper prints 732 K. The cause of the 0.6 K is not known; the eutectics on both sides agree
      with pycalphad's on the same parameters.
    calculated:
      "congruent LIQUID + AUGA_B31: T": 731.423
