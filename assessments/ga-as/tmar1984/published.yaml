# Model-transcribed. Tolerances are the paper's own uncertainties, or else its last printed digit.
locator: Tables 17 and 18
invariants:
  - type: congruent
    T: 1513.5
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.5, 0.5]
    tolerance: {T: 3, x: 0.001}
  - type: eutectic
    T: 1079
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.5, 0.9760, 1.0]
    tolerance: {T: 5.6, x: 0.0088}
values:
  - quantity: ΔfH at 298.15 K
    locator: Table 17
    of: formation_enthalpy
    published: -19.54
    tolerance: 0.3
    unit: kcal/mol
  - quantity: S at 298.15 K
    locator: Table 17
    of: entropy
    published: 16.05
    tolerance: 0.8
    unit: cal/mol/K
  - quantity: enthalpy of fusion
    locator: Table 17
    of: fusion_enthalpy
    published: 27.0
    tolerance: 0.8
    unit: kcal/mol
  - quantity: a of ΔfG = a - bT
    locator: Table 17
    of: formation_enthalpy
    published: -19537
    tolerance: 12
    unit: cal/mol
  - quantity: b of ΔfG = a - bT
    locator: Table 17
    of: formation_entropy
    published: -1.849
    tolerance: 0.001
    unit: cal/mol/K
  - quantity: constant term of α
    locator: Table 17
    of: interaction_enthalpy
    at: {T: 1200}
    published: 376.2
    tolerance: 0.1
    unit: cal/mol
  - quantity: T term of α, negated
    locator: Table 17
    of: interaction_entropy
    at: {T: 1200}
    published: 5.983
    tolerance: 0.001
    unit: cal/mol/K
  - quantity: "Table 18, 1090 K, pure As: p(As2)"
    locator: Table 18
    of: pure_pressure
    at: {T: 1090, species: As2}
    published: 0.176
    tolerance: 0.0704
    unit: atm
  - quantity: "Table 18, 1090 K, pure As: p(As4)"
    locator: Table 18
    of: pure_pressure
    at: {T: 1090, species: As4}
    published: 37.47
    tolerance: 14.99
    unit: atm
  - quantity: "Table 18, 1090 K, pure As: p(Total)"
    locator: Table 18
    of: pure_pressure
    at: {T: 1090, species: Total}
    published: 37.65
    tolerance: 15.06
    unit: atm
  # Assumed tolerances: the paper's 40 % on pressures moves a share s by up to 0.4 s (1 - s), and
  # the AsH and AsH2 that we lack carry about 0.01.
  - quantity: "share of As carried as As2 in 1 atm of H2, 973 K"
    locator: text at Figs. 5 and 6
    of: dimer_share_in_hydrogen
    at: {T: 973}
    published: 0.15
    tolerance: 0.061
  - quantity: "share of As carried as As2 in 1 atm of H2, 1200 K"
    locator: text at Figs. 5 and 6
    of: dimer_share_in_hydrogen
    at: {T: 1200}
    published: 0.97
    tolerance: 0.022
  - quantity: "share of As carried as As2 in 1 atm of H2, 1273 K"
    locator: text at Figs. 5 and 6
    of: dimer_share_in_hydrogen
    at: {T: 1273}
    published: 0.976
    tolerance: 0.019
tables:
  - locator: Table 18
    file: tmar1984-table18.csv
    columns: [T/K, X_AS/at%, P_AS2/atm, P_AS4/atm, P_GA/atm, P_TOTAL/atm]
    tolerance: {T: 5.6, x: 0.009}
    pressure_tolerance: 0.4
known:
  - reason: >-
      The paper prints neither its functions of the hydrides nor its pressure of As2 at 973 K. Its
      own Table 18 is too low there (see below), which favours AsH3, and we have no AsH or AsH2.
      Neither is shown to be the whole cause.
    calculated:
      "share of As carried as As2 in 1 atm of H2, 973 K": 0.444373
  - reason: >-
      The printed entropy term contradicts the paper's own S298, and is corrected in the file. See
      the errata.
    calculated:
      "b of ΔfG = a - bT": -9.363792
  - reason: >-
      The printed α does not give the printed table: a fit to Table 18 alone gives another α. The
      liquidus is within 12 % of it, which only here exceeds what ±5.6 K allows.
    calculated:
      "Table 18, 800 K, Ga-rich: x": 0.0003457029
  - reason: >-
      Below 1090 K the printed arsenic pressures are too low, by close to exp(2 ΔG_fus(As)/RT) for
      As2 and its square for As4. See the errata.
    calculated:
      "Table 18, 800 K, Ga-rich: p(As2)": 4.345774e-08
      "Table 18, 800 K, Ga-rich: p(As4)": 1.610942e-13
      "Table 18, 850 K, Ga-rich: p(As2)": 1.024039e-06
      "Table 18, 850 K, Ga-rich: p(As4)": 1.233804e-11
      "Table 18, 900 K, Ga-rich: p(As2)": 1.689039e-05
      "Table 18, 900 K, Ga-rich: p(As4)": 5.787695e-10
      "Table 18, 900 K, Ga-rich: p(Total)": 3.49394e-05
      "Table 18, 950 K, Ga-rich: p(As2)": 0.0002066688
      "Table 18, 950 K, Ga-rich: p(As4)": 1.802865e-08
      "Table 18, 950 K, Ga-rich: p(Total)": 0.0003233987
      "Table 18, 1000 K, Ga-rich: p(As2)": 0.001967194
      "Table 18, 1000 K, Ga-rich: p(As4)": 3.986351e-07
      "Table 18, 1000 K, Ga-rich: p(Total)": 0.002591605
      "Table 18, 1050 K, Ga-rich: p(As2)": 0.0151567
      "Table 18, 1050 K, Ga-rich: p(As4)": 6.620551e-06
      "Table 18, 1050 K, Ga-rich: p(Total)": 0.0179925
  - reason: >-
      As2 is 19 % above the table, inside the paper's 40 %; As4 goes as its square, and lands just
      outside.
    calculated:
      "Table 18, 1300 K, Ga-rich: p(As4)": 0.5448684
  - reason: >-
      The printed row fails its own sum, or the equilibrium As4 = 2 As2 of Table 1.
    calculated:
      "Table 18, 1450 K, Ga-rich: p(As4)": 268.824
      "Table 18, 1500 K, As-rich: p(As4)": 142383.7
  - reason: >-
      The printed value breaks the trend of its own column: it is 6 times below the row 21 K hotter,
      where 50 K gives that factor elsewhere.
    calculated:
      "Table 18, 1079 K, As-rich: p(Ga)": 1.118083e-05
