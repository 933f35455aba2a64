format: 1
datasets: [data.yaml]
free:
  - {parameter: "L(LIQUID,A,B;0)", terms: [1], bounds: {1: [null, 0]}}
