format: 2
datasets: [data.yaml]
suspend: [SOLID]
tags: {unused: {weight: 2}}
free:
  - {parameter: "L(LIQUID,A,B;0)", terms: [1], bounds: {1: [null, 0]}}
