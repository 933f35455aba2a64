format: 5
datasets: [data.yaml]
free:
  - {parameter: "L(LIQUID,A,B;0)"}
doubt:
  terms: ["L(LIQUID,A,B;0)[1]"]
  changes:
    - [300]
