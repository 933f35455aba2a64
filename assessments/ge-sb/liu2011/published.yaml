# As the paper prints them, by orchid2026, whose values language models extracted.
# Each tolerance is half of the last digit.
locator: Table 2
invariants:
  - type: eutectic
    T: 865
    phases: [DIAMOND_A4, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.0001, 0.8249, 0.9375]
    tolerance: {T: 0.5, x: 0.0001}
# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on GeSb-11Liu, in orchid2026
recalculated:
  - type: eutectic
    T: 864.99
    phases: [DIAMOND_A4, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.00009, 0.82495, 0.93753]
    tolerance: {T: 0.05, x: 0.001}
