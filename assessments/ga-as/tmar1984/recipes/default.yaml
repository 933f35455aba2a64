about: >-
  The liquid's alpha (cal/mol) from the liquidus of Table 18 alone. That table is model output, so
  this only tests the paper against itself.
datasets:
  - tmar1984-table18-liquidus
free:
  - {parameter: "ALPHA", terms: [1, T]}
