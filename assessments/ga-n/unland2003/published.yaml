# Model-transcribed. docs/methods.md says how each tolerance follows from the printing.
values:
  - quantity: ΔfH at 298.15 K
    locator: Table 6
    of: formation_enthalpy
    published: -140
    tolerance: 1
    unit: kJ/mol
  - quantity: S at 298.15 K
    locator: Table 6
    of: entropy
    published: 26
    tolerance: 1
    unit: J/mol/K
  - quantity: decomposition at 1 bar
    locator: Table 6
    of: decomposition_temperature
    at: {P: 1.0e5}
    published: 1117
    tolerance: 1
    unit: K
  - quantity: entropy of melting
    locator: Table 6
    of: fusion_entropy
    published: 67.4
    tolerance: 0.1
    unit: J/mol/K
  - quantity: congruent melting point
    locator: Table 6
    of: melting_point
    published: 2700
    tolerance: 1
    unit: K
  - quantity: x(N) of the liquid at decomposition, 1 bar
    locator: section 4
    of: decomposition_solubility
    at: {P: 1.0e5}
    published: 9.0e-7
    tolerance: 1.0e-7
  - quantity: greatest x(N) of the liquid at 1 bar
    locator: section 4
    of: greatest_solubility
    at: {P: 1.0e5}
    published: 1.7e-5
    tolerance: 1.0e-6
  - quantity: temperature of that maximum
    locator: section 4
    of: greatest_solubility_temperature
    at: {P: 1.0e5}
    published: 2270
    tolerance: 10
    unit: K
  - quantity: pressure at the melting point
    locator: section 3.4
    of: melting_pressure
    published: 93
    tolerance: 1
    unit: kbar
  - quantity: log10(f/bar) at the melting point
    locator: section 4
    of: melting_log_fugacity
    published: 8
    tolerance: 0.5
  - quantity: enthalpy of mixing at x = 0.5
    locator: section 4
    of: mixing_enthalpy
    at: {T: 2700}
    published: -1240
    tolerance: 1
    unit: J/mol
  - quantity: f/P at 300 K and 70 bar
    locator: section 3.2
    of: fugacity_coefficient
    at: {T: 300, P: 7.0e6}
    published: 1.07
    tolerance: 0.01
  - quantity: f/P at 300 K and 1000 bar
    locator: section 3.2
    of: fugacity_coefficient
    at: {T: 300, P: 1.0e8}
    published: 2.65
    tolerance: 0.01
  - quantity: S298 from Cp, Debye model
    locator: section 3.3
    of: low_temperature_entropy
    at: {model: debye}
    published: 30.4
    tolerance: 0.1
    unit: J/mol/K
  - quantity: S298 from Cp, Einstein model
    locator: section 3.3
    of: low_temperature_entropy
    at: {model: einstein}
    published: 28.4
    tolerance: 0.1
    unit: J/mol/K
  - quantity: S298 from Cp, joined model
    locator: section 3.3
    of: low_temperature_entropy
    at: {model: joined}
    published: 30.0
    tolerance: 0.1
    unit: J/mol/K
  # Eq. 22 is 13.569 - 1.516e4/T, an approximation that the paper gives up to 1300 K.
  - quantity: log10(f/bar) over GaN and liquid at 900 K
    locator: eq. 22
    of: decomposition_log_fugacity
    at: {T: 900}
    published: -3.2754
    tolerance: 0.015
  - quantity: log10(f/bar) over GaN and liquid at 1000 K
    locator: eq. 22
    of: decomposition_log_fugacity
    at: {T: 1000}
    published: -1.5910
    tolerance: 0.015
  - quantity: log10(f/bar) over GaN and liquid at 1100 K
    locator: eq. 22
    of: decomposition_log_fugacity
    at: {T: 1100}
    published: -0.2128
    tolerance: 0.015
  - quantity: log10(f/bar) over GaN and liquid at 1200 K
    locator: eq. 22
    of: decomposition_log_fugacity
    at: {T: 1200}
    published: 0.9357
    tolerance: 0.015
  - quantity: log10(f/bar) over GaN and liquid at 1300 K
    locator: eq. 22
    of: decomposition_log_fugacity
    at: {T: 1300}
    published: 1.9075
    tolerance: 0.015
