# Written by `python scripts/reoptimize.py --write`, in J/mol and K.
K: 217000000.0
sigma_K: 42280000.0
ternaries:
  al-ga-as:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems. The error is an assumed least one."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL,GA:AS;0)[1]", value: 10.0, sigma: 1000.0}
      - {name: "L(LIQUID,AL,AS,GA;0)[1]", value: 0.0, sigma: 17000.0}
  al-ga-p:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems. The error is an assumed least one."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL,GA:P;0)[1]", value: 30.0, sigma: 1000.0}
      - {name: "L(LIQUID,AL,GA,P;0)[1]", value: 0.0, sigma: 17000.0}
  al-ga-sb:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems. The error is an assumed least one."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL,GA:SB;0)[1]", value: 100.0, sigma: 1000.0}
      - {name: "L(LIQUID,AL,GA,SB;0)[1]", value: 0.0, sigma: 17000.0}
  al-in-as:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL,IN:AS;0)[1]", value: 11990.0, sigma: 2340.0}
      - {name: "L(LIQUID,AL,AS,IN;0)[1]", value: 0.0, sigma: 17000.0}
  al-in-p:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL,IN:P;0)[1]", value: 14300.0, sigma: 2790.0}
      - {name: "L(LIQUID,AL,IN,P;0)[1]", value: 0.0, sigma: 17000.0}
  al-in-sb:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL,IN:SB;0)[1]", value: 6460.0, sigma: 1260.0}
      - {name: "L(LIQUID,AL,IN,SB;0)[1]", value: 0.0, sigma: 17000.0}
  al-as-p:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems. The error is an assumed least one."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL:AS,P;0)[1]", value: 3610.0, sigma: 1000.0}
      - {name: "L(LIQUID,AL,AS,P;0)[1]", value: 0.0, sigma: 17000.0}
  al-as-sb:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL:AS,SB;0)[1]", value: 16610.0, sigma: 3240.0}
      - {name: "L(LIQUID,AL,AS,SB;0)[1]", value: 0.0, sigma: 17000.0}
  al-p-sb:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,AL:P,SB;0)[1]", value: 35520.0, sigma: 6920.0}
      - {name: "L(LIQUID,AL,P,SB;0)[1]", value: 0.0, sigma: 17000.0}
  ga-in-as:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,GA,IN:AS;0)[1]", value: 12510.0, sigma: 2440.0}
      - {name: "L(LIQUID,AS,GA,IN;0)[1]", value: 0.0, sigma: 17000.0}
  ga-in-p:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,GA,IN:P;0)[1]", value: 15610.0, sigma: 3040.0}
      - {name: "L(LIQUID,GA,IN,P;0)[1]", value: 0.0, sigma: 17000.0}
  ga-in-sb:
    evidence: assessed
    basis: "Fitted to 134 measured points, of woolley1959, blom1971, antypas1972, ansara1976. Errors widened 1.3 times for their scatter."
    correlations: [[0, 1, -0.00244], [0, 2, 0.7225], [1, 2, -0.26202]]
    terms:
      - {name: "L(ZINCBLENDE_B3,GA,IN:SB;0)[1]", value: 6679.97, sigma: 321.2}
      - {name: "L(LIQUID,GA,IN,SB;0)[1]", value: 1653.47, sigma: 350.6}
      - {name: "L(LIQUID,GA,IN,SB;0)[T]", value: -20.7879, sigma: 1.58}
  ga-as-p:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems. The error is an assumed least one."
    terms:
      - {name: "L(ZINCBLENDE_B3,GA:AS,P;0)[1]", value: 3980.0, sigma: 1000.0}
      - {name: "L(LIQUID,AS,GA,P;0)[1]", value: 0.0, sigma: 17000.0}
  ga-as-sb:
    evidence: anchored
    basis: "Fitted to 1 measured point, of ishida1988. It is the least value that gives a gap there. Errors widened 3.0 times for their scatter."
    correlations: [[0, 1, 0.13214]]
    terms:
      - {name: "L(ZINCBLENDE_B3,GA:AS,SB;0)[1]", value: 17000.0, sigma: 4270.0}
      - {name: "L(LIQUID,AS,GA,SB;0)[1]", value: 6842.32, sigma: 17000.0}
  ga-p-sb:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,GA:P,SB;0)[1]", value: 33860.0, sigma: 6600.0}
      - {name: "L(LIQUID,GA,P,SB;0)[1]", value: 0.0, sigma: 17000.0}
  in-as-p:
    evidence: anchored
    basis: "Fitted to 1 measured point, of yamaguchi-kaken1994."
    terms:
      - {name: "L(ZINCBLENDE_B3,IN:AS,P;0)[1]", value: 2200.0, sigma: 550.0}
      - {name: "L(LIQUID,AS,IN,P;0)[1]", value: 0.0, sigma: 17000.0}
  in-as-sb:
    evidence: estimated
    basis: "From the lattice mismatch, with the constant and scatter of 4 fitted systems."
    terms:
      - {name: "L(ZINCBLENDE_B3,IN:AS,SB;0)[1]", value: 9950.0, sigma: 1940.0}
      - {name: "L(LIQUID,AS,IN,SB;0)[1]", value: 0.0, sigma: 17000.0}
  in-p-sb:
    evidence: anchored
    basis: "Fitted to 4 measured points, of jim1973, ishida-kaken1997."
    correlations: [[0, 1, 0.15854]]
    terms:
      - {name: "L(ZINCBLENDE_B3,IN:P,SB;0)[1]", value: 25556.8, sigma: 1432.0}
      - {name: "L(LIQUID,IN,P,SB;0)[1]", value: -277.6, sigma: 16530.0}
  al-ga-n:
    evidence: estimated
    basis: "The mean of others' calculations, with the relative scatter of those on GaN-InN. The error is an assumed least one."
    terms:
      - {name: "L(WURTZITE_B4,AL,GA:N;0)[1]", value: 4600.0, sigma: 1000.0}
  al-in-n:
    evidence: estimated
    basis: "The mean of others' calculations, with the relative scatter of those on GaN-InN."
    terms:
      - {name: "L(WURTZITE_B4,AL,IN:N;0)[1]", value: 45150.0, sigma: 9440.0}
  ga-in-n:
    evidence: estimated
    basis: "The mean of others' calculations, with the relative scatter of those on GaN-InN."
    terms:
      - {name: "L(WURTZITE_B4,GA,IN:N;0)[1]", value: 29960.0, sigma: 6270.0}
