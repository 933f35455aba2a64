about: The liquid for a melting point of 2680 K, which is the second line of the paper's Fig. 8.
datasets:
  - unland2003-melting-2680
free:
  - {parameter: "L(LIQUID,GA,N;0)", terms: [1, T]}
