# The original paper was not opened. Regression values were calculated from these same parameters:
# they guard the files against change, and prove nothing about the paper.
values:
  - quantity: AlN = Al(l) + 0.5 N2 at 1 bar, with pure Al
    locator: recomputed
    of: pure_metal_decomposition
    published: 2812.7
    tolerance: 0.1
    unit: K
    kind: regression
