about: >-
  All four terms (cal/mol), from the calorimetry that the assessors selected and, in place of the
  points that they do not print, the liquidus of Table 19.
datasets:
  - tmar1984-table19-liquidus
  - schottky1958-formation
  - sharifov1963-formation
  - cox1967-fusion
  - piesbergen1963-entropy
  - lichter1969-fusion
  - lichter1969-melting
  - richman1965-melting
free:
  - {parameter: "ALPHA", terms: [1, T]}
  - {parameter: "DGF", terms: [1, T]}
