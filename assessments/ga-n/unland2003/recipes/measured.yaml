about: >-
  The measured values instead of the chosen ones, with the heat capacity of eq. 13 kept. The liquid
  still rests on the estimated melting point and entropy of melting.
datasets:
  - ranade2000-formation
  - unland2003-entropy
  - unland2003-decomposition
  - unland2003-table1-observations
  - unland2003-melting
free:
  - {parameter: "G(WURTZITE_B4,GA:N;0)", terms: [1, T]}
  - {parameter: "L(LIQUID,GA,N;0)", terms: [1, T]}
