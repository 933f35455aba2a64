format: 2
about: >-
  The measured enthalpy of formation, and the evaluated entropy.
datasets:
  - measurements/ranade2001-formation
  - measurements/leitner2004-entropy
free:
  - {parameter: "G(WURTZITE_B4,IN:N;0)", terms: [1, T]}
