# Rerun it from this folder with: iiiv fit fitted.tdb --recipe recipe.yaml --out refit
format: 4
datasets: # files beside this one
  - "data/mg-pb.yaml"
free: # the terms to fit
  - {parameter: "L(LIQUID,MG,PB;0)", terms: ["1", T]}
  - {parameter: "L(LIQUID,MG,PB;1)", terms: ["1", T]}
  - {parameter: "L(LIQUID,MG,PB;2)", terms: ["1"]}
  - {parameter: "L(LIQUID,MG,PB;3)", terms: ["1"]}
  - {parameter: "G(MG2PB,MG:PB;0)", terms: ["1", T]}
priors: # each sum of terms is mean ± sigma, per mole of atoms
  - {about: "the enthalpy of L(LIQUID,MG,PB;0)", terms: {"L(LIQUID,MG,PB;0)[1]": 0.25}, mean: 0.0, sigma: 30000.0}
  - {about: "the entropy of L(LIQUID,MG,PB;0), against its enthalpy", terms: {"L(LIQUID,MG,PB;0)[T]": -0.25, "L(LIQUID,MG,PB;0)[1]": -3.84615e-05}, mean: 0.0, sigma: 3.7}
  - {about: "the enthalpy of L(LIQUID,MG,PB;1)", terms: {"L(LIQUID,MG,PB;1)[1]": 0.25}, mean: 0.0, sigma: 2000.0}
  - {about: "the entropy of L(LIQUID,MG,PB;1), against its enthalpy", terms: {"L(LIQUID,MG,PB;1)[T]": -0.25, "L(LIQUID,MG,PB;1)[1]": -3.84615e-05}, mean: 0.0, sigma: 1.48}
  - {about: "the enthalpy of L(LIQUID,MG,PB;2)", terms: {"L(LIQUID,MG,PB;2)[1]": 0.25}, mean: 0.0, sigma: 801.0}
  - {about: "the enthalpy of L(LIQUID,MG,PB;3)", terms: {"L(LIQUID,MG,PB;3)[1]": 0.25}, mean: 0.0, sigma: 320.0}
  - {about: "the enthalpy of G(MG2PB,MG:PB;0), against the melt's", terms: {"G(MG2PB,MG:PB;0)[1]": 0.333333, "L(LIQUID,MG,PB;0)[1]": -0.288889}, mean: 0.0, sigma: 6000.0}
  - {about: "the entropy of G(MG2PB,MG:PB;0), against its enthalpy", terms: {"G(MG2PB,MG:PB;0)[T]": -0.333333, "G(MG2PB,MG:PB;0)[1]": -3.43643e-05}, mean: 0.0, sigma: 4.2}
holds: # reactions that must not run: phase, x and moles of each state
  - {what: "the decomposition of MG2PB on cooling", elements: [MG, PB], T: 298.15, states: [[MG2PB, 0.333333333, -1.0], [HCP_A3, 1.44e-07, 0.666666715], [FCC_A1, 0.999999856, 0.333333285]], sigma: 40.0}
  - {what: "a gap in LIQUID above the liquidus", elements: [MG, PB], T: 820.98, states: [[LIQUID, 0.77, 1.0], [LIQUID, 0.592, 10.125], [LIQUID, 0.608, -11.125]], sigma: 100.0}
  - {what: "a gap in LIQUID above the liquidus", elements: [MG, PB], T: 1432.24, states: [[LIQUID, 0.68, 1.0], [LIQUID, 0.592, 4.5], [LIQUID, 0.608, -5.5]], sigma: 100.0}
  - {what: "a gap in LIQUID above the liquidus", elements: [MG, PB], T: 740.58, states: [[LIQUID, 0.64, 1.0], [LIQUID, 0.694, -5.5], [LIQUID, 0.706, 4.5]], sigma: 100.0}
  - {what: "a gap in LIQUID above the liquidus", elements: [MG, PB], T: 1432.24, states: [[LIQUID, 0.57, 1.0], [LIQUID, 0.694, -11.3333333333], [LIQUID, 0.706, 10.3333333333]], sigma: 100.0}
  - {what: "a gap in LIQUID above the liquidus", elements: [MG, PB], T: 654.18, states: [[LIQUID, 0.6, 1.0], [LIQUID, 0.796, -25.5], [LIQUID, 0.804, 24.5]], sigma: 100.0}
