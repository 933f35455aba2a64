format: 4
datasets: [heats.yaml]
free:
  - {parameter: "L(LIQUID,A,B;0)"}
priors:
  - {about: the enthalpy of mixing, terms: {"L(LIQUID,A,B;0)[1]": 0.25}, mean: -1000, sigma: 100}
