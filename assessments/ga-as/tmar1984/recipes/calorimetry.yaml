about: >-
  All four terms (cal/mol), from the calorimetry that the assessors selected and, in place of the
  points that they do not print, the liquidus of Table 18.
datasets:
  - tmar1984-table18-liquidus
  - martosudirjo1974-formation
  - sirota1968-formation
  - piesbergen1963-entropy
  - lichter1969-fusion
  - lichter1969-melting
  - richman1965-melting
free:
  - {parameter: "ALPHA", terms: [1, T]}
  - {parameter: "DGF", terms: [1, T]}
