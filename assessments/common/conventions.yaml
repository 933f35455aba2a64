# What holds for single elements and species, whichever database they stand in.

# A gas that holds this species is not ideal at high pressure. Its fugacity is eq. 6 of the
# reference, whose coefficients are FUGB and FUGC in that assessment's real-gas file.
real_gas:
  species: N2
  reference: unland2003
  T_range: [300, 2000] # K
  P_limit: 3.0e+9 # Pa; above it, ln(f/P) goes on as a straight line
  critical_T: 126.192 # K; these three serve the correlation of Tsonopoulos
  critical_P: 3.3958e+6 # Pa
  acentric_factor: 0.04

# Formation refers to the diatomic gas of these, even if a file's ELEMENT statement says otherwise.
gaseous_elements: [N, O, H]

# Where formation may refer to one of several solids: the phase of each choice.
reference_forms:
  P: {white: WHITE_P, red: RED_P}

# The solid elements of our TDBs, under their names as species.
solid_species:
  - {name: Al(s), phase: FCC_A1, element: AL}
  - {name: Ga(s), phase: ORTHORHOMBIC_GA, element: GA}
  - {name: In(s), phase: TETRAGONAL_A6, element: IN}
  - {name: P(s), phase: RED_P, element: P, aliases: [P(red)], doubt: "P(s) is taken as red phosphorus. Write P(red) or P(white)."}
  - {name: P(white), phase: WHITE_P, element: P, id: P_WHITE}
  - {name: As(s), phase: RHOMBOHEDRAL_A7, element: AS}
  - {name: Sb(s), phase: RHOMBOHEDRAL_A7, element: SB}
