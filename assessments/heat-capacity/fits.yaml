# Their authors' own fits to measured heat capacities, J/(mol K) per formula unit, as {power of T:
# coefficient}. Model-transcribed from the abstracts; the full papers were not opened.
fits:
  - compound: GaN
    reference: leitner2003
    range: [320, 1270]
    terms: {0: 49.552, 1: 5.440e-3, -2: -2.190e6, -3: 2.460e8}
  - compound: InN
    reference: leitner2004
    range: [305, 774]
    terms: {0: 43.886, 1: 8.194e-3, -2: -1.007e6, -3: 8.353e7}
