format: 3
datasets: [heat.json, one-phase.yaml]
assumed_errors: {HM: 100, T: 5}
weights: {HM: 2}
loss: robust
free:
  - {parameter: "L(LIQUID,A,B;0)"}
