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
  - quantity: melting point
    locator: as orchid2026 extracted it
    of: melting_point
    published: 1714
    tolerance: 0.5
    unit: K
  - quantity: entropy of fusion
    locator: as orchid2026 extracted it
    of: fusion_entropy
    published: 65.0
    tolerance: 0.05
    unit: J/mol/K
  - quantity: entropy at 298 K
    locator: as orchid2026 extracted it
    of: entropy
    published: 31.6
    tolerance: 0.05
    unit: J/mol/K
  - quantity: heat capacity at 298 K
    locator: as orchid2026 extracted it
    of: heat_capacity
    published: 39.1
    tolerance: 0.05
    unit: J/mol/K
  - quantity: enthalpy of formation at 298 K
    locator: as orchid2026 extracted it
    of: formation_enthalpy
    published: -28.6
    tolerance: 0.05
    unit: kJ/mol
known:
  - reason: The parameters as read in the SGTE collection do not give the quoted value; the cause is not known.
    calculated:
      decomposition at 1 bar, as quoted: 234.6
  - reason: The parameters give 0.07 J/(mol K) less than the value quoted; the cause is not known.
    calculated:
      heat capacity at 298 K: 39.034
