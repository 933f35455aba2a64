format: 2
about: Two points of the solidus, and the three-phase point of the pseudobinary.
datasets: [../datasets/in-p-sb-solidus.yaml, ../datasets/in-p-sb-three-phase.yaml]
free: # a three-phase point needs a gap from the start
  - {parameter: "L(ZINCBLENDE_B3,IN:P,SB;0)", bounds: {1: [15000, null]}}
