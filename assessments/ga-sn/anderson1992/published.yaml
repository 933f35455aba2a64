# As the paper prints them, by orchid2026, whose values language models extracted.
# Each tolerance is half of the last digit.
locator: Table 1
invariants:
  - type: eutectic
    T: 293.65
    phases: [ORTHORHOMBIC_GA, LIQUID, BCT_A5]
    x: [0.0002, 0.077, 0.936]
    tolerance: {T: 0.05, x: 0.0005}
# Our own results, since no calculation by others was found. They show a change, not a slip.
pinned:
  - type: eutectic
    T: 293.80
    phases: [ORTHORHOMBIC_GA, LIQUID, BCT_A5]
    x: [0.0000, 0.0770, 0.9405]
    tolerance: {T: 0.01, x: 0.0001}
known:
  - reason: >-
      Table 1 has the points that the paper evaluates from measurements, which its model need not
      meet to the last digit.
    calculated:
      "eutectic ORTHORHOMBIC_GA + LIQUID + BCT_A5: T": 293.803
      "eutectic ORTHORHOMBIC_GA + LIQUID + BCT_A5: x(BCT_A5)": 0.9405
