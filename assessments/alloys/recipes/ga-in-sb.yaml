format: 2
about: >-
  The liquidus and solidus of the pseudobinary, the ternary liquidus and the enthalpy of the liquid.
  The tie lines are kept out, as a test of prediction.
datasets:
  - ../datasets/ga-in-sb-pseudobinary-liquidus.yaml
  - ../datasets/ga-in-sb-pseudobinary-solidus.yaml
  - ../datasets/ga-in-sb-liquidus.yaml
  - ../datasets/ga-in-sb-enthalpy.yaml
free:
  - {parameter: "L(ZINCBLENDE_B3,GA,IN:SB;0)"}
  - {parameter: "L(LIQUID,GA,IN,SB;0)", terms: [1, T]}
