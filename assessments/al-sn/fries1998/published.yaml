# As the paper prints them, by orchid2026, whose values language models extracted.
# Each tolerance is half of the last digit.
locator: Table I on p. 98 of the report
invariants:
  - type: eutectic
    T: 502.4
    phases: [FCC_A1, LIQUID, BCT_A5]
    x: [0, 0.98, 0.99]
    tolerance: {T: 0.05, x: 0.005}
# Calculated, not measured. The source names no types. Its repeated rows differ by up to 0.01 K
# and 0.0006 in x, and its pure elements differ from ours in rounding.
recalculated_by: pycalphad 0.11.2 on AlSn-98Fri-LB, in orchid2026
recalculated:
  - type: eutectic
    T: 502.38
    phases: [FCC_A1, LIQUID, BCT_A5]
    x: [0, 0.98037, 0.98991]
    tolerance: {T: 0.05, x: 0.001}
