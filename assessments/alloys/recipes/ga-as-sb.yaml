format: 2
about: The peritectic of the pseudobinary.
datasets: [../datasets/ga-as-sb-peritectic.yaml]
free: # below 2 R T there is no gap at the peritectic
  - {parameter: "L(ZINCBLENDE_B3,GA:AS,SB;0)", bounds: {1: [17000, null]}}
