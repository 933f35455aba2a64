format: 2
about: >-
  The four enthalpies of formation, and the one measured melting point.
datasets:
  - measurements/you2020-*
free:
  - {parameter: "G(ZINCBLENDE_B3,AL:P;0)", terms: [1]}
  - {parameter: "L(LIQUID,AL,P;0)", terms: [1]}
