# Melting points of the elements in K, to a kelvin, from the functions of dinsdale1991.
# `iiiv check` holds a file's liquids to them. Phosphorus is left out, since its forms melt far apart.
{Ag: 1235, Al: 933, Am: 1449, As: 1090, Au: 1337, B: 2348, Ba: 1000, Be: 1560, Bi: 545, C: 4765,
 Ca: 1115, Cd: 594, Ce: 1072, Co: 1768, Cr: 2180, Cs: 302, Cu: 1358, Dy: 1685, Er: 1802, Eu: 1095,
 Fe: 1811, Ga: 303, Gd: 1586, Ge: 1211, Hf: 2506, Hg: 234, Ho: 1745, In: 430, Ir: 2719, K: 337,
 La: 1193, Li: 454, Lu: 1936, Mg: 923, Mn: 1519, Mo: 2896, Na: 371, Nb: 2750, Nd: 1289, Ni: 1728,
 Np: 917, Os: 3306, Pa: 1845, Pb: 601, Pd: 1828, Pr: 1204, Pt: 2041, Pu: 913, Rb: 312, Re: 3458,
 Rh: 2237, Ru: 2607, S: 388, Sb: 904, Sc: 1814, Se: 494, Si: 1687, Sm: 1345, Sn: 505, Sr: 1050,
 Ta: 3290, Tb: 1632, Tc: 2430, Te: 723, Th: 2023, Ti: 1941, Tl: 577, Tm: 1818, U: 1408, V: 2183,
 W: 3695, 'Y': 1795, Yb: 1097, Zn: 693, Zr: 2128}
