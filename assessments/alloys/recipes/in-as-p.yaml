format: 2
about: One enthalpy of mixing.
datasets: [../datasets/in-as-p-enthalpy.yaml]
free:
  - {parameter: "L(ZINCBLENDE_B3,IN:AS,P;0)"}
