# The original paper was not opened. Regression values were calculated from these same parameters:
# they guard the files against change, and prove nothing about the paper.
values:
  - quantity: decomposition at 1 bar
    locator: recomputed
    of: decomposition_temperature
    at: {P: 1.0e5}
    published: 234.6
    tolerance: 0.1
    unit: K
    kind: regression
  - quantity: decomposition at 1 bar, as quoted
    locator: unland2003, section 4
    of: decomposition_temperature
    at: {P: 1.0e5}
    published: 243
    tolerance: 1
    unit: K
  - quantity: decomposition at 1 bar, in the SGTE collection, as quoted
    locator: hallstedt2025
    of: decomposition_temperature
    at: {P: 1.0e5}
    published: 234
    tolerance: 1
    unit: K
known:
  - reason: The parameters as read in the SGTE collection do not give the quoted value; the cause is not known.
    calculated:
      decomposition at 1 bar, as quoted: 234.6
