# Model-transcribed. Tolerances are the paper's own uncertainties, or else its last printed digit.
locator: Tables 17 and 19
invariants:
  - type: congruent
    T: 1212
    phases: [LIQUID, ZINCBLENDE_B3]
    x: [0.5, 0.5]
    tolerance: {T: 3, x: 0.001}
  - type: eutectic
    T: 1014
    phases: [ZINCBLENDE_B3, LIQUID, RHOMBOHEDRAL_A7]
    x: [0.5, 0.8637, 1.0]
    tolerance: {T: 10, x: 0.0233}
values:
  - quantity: ΔfH at 298.15 K
    locator: Table 17
    of: formation_enthalpy
    published: -14.29
    tolerance: 0.5
    unit: kcal/mol
  - quantity: S at 298.15 K
    locator: Table 17
    of: entropy
    published: 17.84
    tolerance: 0.8
    unit: cal/mol/K
  - quantity: enthalpy of fusion
    locator: Table 17
    of: fusion_enthalpy
    published: 19.04
    tolerance: 1.0
    unit: kcal/mol
  - quantity: a of ΔfG = a - bT
    locator: Table 17
    of: formation_enthalpy
    published: -14291
    tolerance: 8.4
    unit: cal/mol
  - quantity: b of ΔfG = a - bT
    locator: Table 17
    of: formation_entropy
    published: -2.257
    tolerance: 0.001
    unit: cal/mol/K
  - quantity: constant term of α
    locator: Table 17
    of: interaction_enthalpy
    at: {T: 1200}
    published: -3944
    tolerance: 1
    unit: cal/mol
  - quantity: T term of α, negated
    locator: Table 17
    of: interaction_entropy
    at: {T: 1200}
    published: 2.346
    tolerance: 0.001
    unit: cal/mol/K
  - quantity: "Table 19, 1090 K, pure As: p(As2)"
    locator: Table 19
    of: pure_pressure
    at: {T: 1090, species: As2}
    published: 0.176
    tolerance: 0.044
    unit: atm
  - quantity: "Table 19, 1090 K, pure As: p(As4)"
    locator: Table 19
    of: pure_pressure
    at: {T: 1090, species: As4}
    published: 37.47
    tolerance: 9.367
    unit: atm
  - quantity: "Table 19, 1090 K, pure As: p(Total)"
    locator: Table 19
    of: pure_pressure
    at: {T: 1090, species: Total}
    published: 37.65
    tolerance: 9.412
    unit: atm
  # Assumed tolerances: the paper's 40 % on pressures moves a share s by up to 0.4 s (1 - s), and
  # the AsH and AsH2 that we lack carry about 0.01.
  - quantity: "share of As carried as As2 in 1 atm of H2, 973 K"
    locator: text at Figs. 5 and 6
    of: dimer_share_in_hydrogen
    at: {T: 973}
    published: 0.886
    tolerance: 0.050
  - quantity: "share of As carried as As2 in 1 atm of H2, 1073 K"
    locator: text at Figs. 5 and 6
    of: dimer_share_in_hydrogen
    at: {T: 1073}
    published: 0.742
    tolerance: 0.087
tables:
  - locator: Table 19
    file: tmar1984-table19.csv
    columns: [T/K, X_AS/at%, P_AS2/atm, P_AS4/atm, P_IN/atm, P_TOTAL/atm]
    tolerance: {T: 10, x: 0.027}
    pressure_tolerance: 0.25
known:
  - reason: >-
      The printed entropy term contradicts the paper's own S298, and is corrected in the file. See
      the errata.
    calculated:
      "b of ΔfG = a - bT": -18.86984
  - reason: >-
      Below 1090 K the printed arsenic pressures are too low, by close to exp(2 ΔG_fus(As)/RT) for
      As2 and its square for As4. See the errata.
    calculated:
      "Table 19, 600 K, In-rich: p(As2)": 7.769932e-12
      "Table 19, 600 K, In-rich: p(As4)": 4.071752e-16
      "Table 19, 600 K, In-rich: p(Total)": 9.220722e-11
      "Table 19, 650 K, In-rich: p(As2)": 9.567347e-10
      "Table 19, 650 K, In-rich: p(As4)": 1.905631e-13
      "Table 19, 650 K, In-rich: p(Total)": 4.128637e-09
      "Table 19, 700 K, In-rich: p(As2)": 5.884436e-08
      "Table 19, 700 K, In-rich: p(As4)": 3.675856e-11
      "Table 19, 700 K, In-rich: p(Total)": 1.294969e-07
      "Table 19, 750 K, In-rich: p(As2)": 2.08627e-06
      "Table 19, 750 K, In-rich: p(As4)": 3.519221e-09
      "Table 19, 750 K, In-rich: p(Total)": 3.123019e-06
      "Table 19, 800 K, In-rich: p(As2)": 4.75589e-05
      "Table 19, 800 K, In-rich: p(As4)": 1.929342e-07
      "Table 19, 800 K, In-rich: p(Total)": 5.847576e-05
      "Table 19, 850 K, In-rich: p(As2)": 0.0007591737
      "Table 19, 850 K, In-rich: p(As4)": 6.781022e-06
      "Table 19, 850 K, In-rich: p(Total)": 0.0008495739
      "Table 19, 900 K, In-rich: p(As2)": 0.009083842
      "Table 19, 900 K, In-rich: p(As4)": 0.0001674038
      "Table 19, 900 K, In-rich: p(Total)": 0.009762968
      "Table 19, 950 K, In-rich: p(As2)": 0.08615077
      "Table 19, 950 K, In-rich: p(As4)": 0.003132791
      "Table 19, 950 K, In-rich: p(Total)": 0.09182482
      "Table 19, 1000 K, In-rich: p(As2)": 0.6793841
      "Table 19, 1000 K, In-rich: p(As4)": 0.04754578
      "Table 19, 1000 K, In-rich: p(Total)": 0.737431
      "Table 19, 1050 K, In-rich: p(As4)": 0.6257015
      "Table 19, 1050 K, In-rich: p(Total)": 5.321958
  - reason: >-
      The paper's indium gas (Hultgren) is not printed, and SGTE's stands in. The ratio, 1.3 to 1.6,
      is what 2 to 4 kJ/mol in the enthalpy of sublimation would give.
    calculated:
      "Table 19, 600 K, In-rich: p(In)": 8.443688e-11
      "Table 19, 650 K, In-rich: p(In)": 3.171712e-09
      "Table 19, 700 K, In-rich: p(In)": 7.061574e-08
      "Table 19, 750 K, In-rich: p(In)": 1.033229e-06
      "Table 19, 800 K, In-rich: p(In)": 1.072391e-05
      "Table 19, 850 K, In-rich: p(In)": 8.361868e-05
      "Table 19, 900 K, In-rich: p(In)": 0.0005117118
      "Table 19, 950 K, In-rich: p(In)": 0.002541116
      "Table 19, 1000 K, In-rich: p(In)": 0.01049966
      "Table 19, 1050 K, In-rich: p(In)": 0.03672245
      "Table 19, 1100 K, In-rich: p(In)": 0.109513
      "Table 19, 1150 K, In-rich: p(In)": 0.2748941
      "Table 19, 1200 K, In-rich: p(In)": 0.5155343
      "Table 19, 1212 K, melting point: p(In)": 0.4405475
      "Table 19, 1200 K, As-rich: p(In)": 0.2103575
      "Table 19, 1150 K, As-rich: p(In)": 0.03494497
      "Table 19, 1100 K, As-rich: p(In)": 0.006232495
      "Table 19, 1050 K, As-rich: p(In)": 0.001026472
      "Table 19, 1014 K, As-rich: p(In)": 0.000258992
  - reason: >-
      The printed row fails its own sum, or the equilibrium As4 = 2 As2 of Table 1.
    calculated:
      "Table 19, 1100 K, In-rich: p(As4)": 7.746873
      "Table 19, 1150 K, In-rich: p(As4)": 104.1207
  - reason: >-
      Below 1090 K the printed arsenic pressures are too low on the As-rich side as well: at the
      eutectic they should equal those over solid arsenic, and do not.
    calculated:
      "Table 19, 1050 K, As-rich: p(As4)": 1024955
      "Table 19, 1050 K, As-rich: p(Total)": 1030919
      "Table 19, 1014 K, As-rich: p(As2)": 4035.833
      "Table 19, 1014 K, As-rich: p(As4)": 1159447
      "Table 19, 1014 K, As-rich: p(Total)": 1163483
