about: No measurements are shipped, so this fits the liquid to your own.
free:
  - {parameter: "L(LIQUID,GE,IN;0)", terms: [1]}
