# Model-transcribed.
# A rigid rotor with harmonic oscillators, tied to H298 and S298 at 1 bar. Each theta is in K.
molecules:
  - name: AsH3
    aliases: [arsine]
    source: >-
      H298 and S298 from the CRC Handbook. Computed and scaled vibrations, from the Python package
      chemicals
    range: [298.15, 1500]  # assumed; checked against Barin's tables up to 1000 K
    H298: 66400
    S298: 222.8
    theta: [1326.01, 1461.90, 1461.94, 3156.73, 3183.71, 3184.45]
  - name: Ar
    aliases: [argon]
    source: The CODATA key value of S298; a monatomic gas
    range: [200, 6000]
    H298: 0
    S298: 154.846
    theta: []
  - name: He
    aliases: [helium]
    source: The CODATA key value of S298; a monatomic gas
    range: [200, 6000]
    H298: 0
    S298: 126.153
    theta: []

# A reactor takes these from another database than the usual one. The InN of przhevalskii1998 is
# 42 kJ/mol more stable than the measured one, and its GaN decomposes 60 K too low.
in_a_reactor: [InN(s)=tdb, GaN(s)=tdb]

# Named only so that a feed with one of them is refused with the right cause.
dopants: [SiH4, Si2H6, silane, disilane, GeH4, DEZn, DMZn, DMCd, Cp2Mg, MCp2Mg, Cp2Fe, CCl4, CBr4,
  H2S, H2Se, DETe, DMTe, DESe, TESn, TMSn, TEB, TMBi]

# We know no function of T for these. A feed may hold them, and they count as fully decomposed.
without_data:
  TEA: {formula: Al(C2H5)3, aliases: [TEAl, triethylaluminium, triethylaluminum]}
  TTBAl: {formula: Al(C4H9)3}
  TEG: {formula: Ga(C2H5)3, aliases: [TEGa, triethylgallium]}
  TIPGa: {formula: Ga(C3H7)3}
  DEGaCl: {formula: Ga(C2H5)2Cl}
  TEI: {formula: In(C2H5)3, aliases: [TEIn, triethylindium]}
  EDMIn: {formula: In(C2H5)(CH3)2}
  TBP: {formula: C4H9PH2, aliases: [tertiarybutylphosphine, tert-butylphosphine]}
  TMP: {formula: P(CH3)3, aliases: [trimethylphosphine]}
  TEP: {formula: P(C2H5)3, aliases: [triethylphosphine]}
  TBAs: {formula: C4H9AsH2, aliases: [TBA, tertiarybutylarsine, tert-butylarsine]}
  TMAs: {formula: As(CH3)3, aliases: [trimethylarsine]}
  TEAs: {formula: As(C2H5)3, aliases: [triethylarsine]}
  AsCl3: {formula: AsCl3}
  TMSb: {formula: Sb(CH3)3, aliases: [trimethylantimony, trimethylstibine]}
  TESb: {formula: Sb(C2H5)3, aliases: [triethylantimony, triethylstibine]}
  TIPSb: {formula: Sb(C3H7)3}
  TDMASb: {formula: Sb(N(CH3)2)3}
  SbH3: {formula: SbH3, aliases: [stibine]}
