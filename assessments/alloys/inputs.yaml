# What the alloys rest on, besides the datasets. Model-transcribed.

# a at 300 K in Å, and da/dT in 1e-5 Å/K (vurgaftman2001), as two independent copies give them.
zincblende:
  AlP: [5.4672, 2.92]
  GaP: [5.4505, 2.92]
  InP: [5.8697, 2.79]
  AlAs: [5.6611, 2.90]
  GaAs: [5.65325, 3.88]
  InAs: [6.0583, 2.74]
  AlSb: [6.1355, 2.60]
  GaSb: [6.0959, 4.72]
  InSb: [6.4794, 3.48]
# The same for substrates that are no III-V crystal; handbook values, at second hand.
diamond:
  Ge: [5.658, 3.34]
  Si: [5.431, 1.41]
# a and c at 300 K in Å (vurgaftman2003).
wurtzite:
  AlN: [3.112, 4.982]
  GaN: [3.189, 5.185]
  InN: [3.545, 5.703]

# The systems whose recipe amounts to an assessment. Any other with a recipe is anchored.
assessed: [ga-in-sb]

# Standard errors that we assume, in J/mol.
assumed:
  liquid: 17000 # of a ternary term that is set to zero: the size of the one that is known
  least_omega: 1000 # of an estimate, where the lattices match so well that other causes prevail
  compound: 500 # of G of a formula unit: that of yamaguchi1994's enthalpy of formation of GaAs
  # Of L0 between a solvent and another element in the liquid, which sets a dilute solubility.
  # The larger ones cover GaAs in Sn, where second-hand values are two thirds of the model's, and
  # the spread among published sets for InP in Sn and for GaAs in Au.
  solvent_pairs: {sn-as: 6000, sn-p: 6000, au-as: 6000}
  other_solvent_pair: 2000

# Others' calculations of omega, in kJ/mol. Those of the nitrides are averaged; the rest are only
# compared. One that comes from a critical temperature is 2 R Tc.
calculated:
  - {system: ga-in-n, omega: 25.0, reference: ho1996}
  - {system: ga-in-n, omega: 26.6, reference: prb1999}
  - {system: ga-in-n, omega: 26.9, reference: burton-walle-kattner, note: with vibrations}
  - {system: ga-in-n, omega: 30.8, reference: burton-walle-kattner, note: without vibrations}
  - {system: ga-in-n, omega: 40.5, reference: greenman2019}
  - {system: al-in-n, omega: 43.2, reference: burton-walle-kattner, note: with vibrations}
  - {system: al-in-n, omega: 47.1, reference: burton-walle-kattner, note: without vibrations}
  - {system: al-ga-n, omega: 4.1, reference: burton-walle-kattner, note: with vibrations}
  - {system: al-ga-n, omega: 5.1, reference: burton-walle-kattner, note: without vibrations}
  - {system: ga-in-p, omega: 14.3, reference: voronezh2010, note: Tc = 860 K}
  - {system: in-as-sb, omega: 12.9, reference: voronezh2010, note: Tc = 773 K}
  - {system: al-in-sb, omega: 3.0, reference: ishida-kaken1997, note: Tc = 180 K}

# Where the stated errors do not cover the measurements. A melt with these elements is told so.
caveats:
  - elements: [AS, P]
    reference: two-phase-melt
    text: >-
      The share of As against P is uncertain beyond the stated error. In the one measured melt, for
      GaInAsP at 800 °C, the model has about three times the As that was used.
  - elements: [GA, IN, SB]
    below: 670 # K
    reference: blom1971
    text: >-
      Below 400 °C the liquidus of Ga-In-Sb is uncertain beyond the stated error. The one measured
      point there, at 300 °C, lies 65 K below the model's.

# Said with each melt in a solvent that has these elements.
solvent_doubts:
  ga-as-sn: Solubilities of GaAs in tin that are quoted at second hand are two thirds of these.
