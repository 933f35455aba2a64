# The original paper was not opened. Regression values were calculated from these same parameters:
# they guard the files against change, and prove nothing about the paper.
values:
  - quantity: congruent melting point, without gas
    locator: recomputed
    of: melting_point
    published: 2632.6
    tolerance: 0.1
    unit: K
    kind: regression
  - quantity: ΔfH at 298.15 K, from white P
    locator: recomputed
    of: formation_enthalpy
    published: -163.2
    tolerance: 0.1
    unit: kJ/mol
    kind: regression
  - quantity: Cp at 298.15 K
    locator: recomputed
    of: heat_capacity
    published: 42.04
    tolerance: 0.01
    unit: J/mol/K
    kind: regression
  - quantity: melting point, as quoted
    locator: you2020
    of: melting_point
    published: 2633.15
    tolerance: 1
    unit: K
  - quantity: ΔfH at 298.15 K, as quoted
    locator: you2020
    of: formation_enthalpy
    published: -163.2
    tolerance: 0.01
    unit: kJ/mol
  - quantity: S at 298.15 K, as quoted
    locator: you2020
    of: entropy
    published: 36.0
    tolerance: 0.01
    unit: J/mol/K
