# Melts and the crystals that they grew. None is fitted: they test prediction. Model-transcribed.
# `predict` says which side is calculated from the other. A quantity is a mole fraction in the
# liquid, or the first element's share of two.
series:
  - reference: miki1975
    about: >-
      Tie lines, from Figs. 14 and 15 of liao1982. Digitised to 0.004 by M.E. Bustamante and K. Lilova
      (bustamante-lilova, CC BY 4.0). The solid's error, 0.02, is assumed: repeated points differ so.
    predict: solid
    sigma_solid: 0.02
    points:
      - {T: 400 °C, solid: Ga0.2407InSb, of: [Ga], x: 0.0342, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.2711InSb, of: [Ga], x: 0.0399, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.3054InSb, of: [Ga], x: 0.0545, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.539InSb, of: [Ga], x: 0.0695, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.5597InSb, of: [Ga], x: 0.0799, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.6492InSb, of: [Ga], x: 0.09, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.718InSb, of: [Ga], x: 0.0994, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.814InSb, of: [Ga], x: 0.1504, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.8495InSb, of: [Ga], x: 0.19, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.8783InSb, of: [Ga], x: 0.1995, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.8906InSb, of: [Ga], x: 0.2351, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.865InSb, of: [Ga], x: 0.2997, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9289InSb, of: [Ga], x: 0.3949, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9094InSb, of: [Ga], x: 0.4208, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9481InSb, of: [Ga], x: 0.5807, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9587InSb, of: [Ga], x: 0.5995, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9362InSb, of: [Ga], x: 0.5998, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9591InSb, of: [Ga], x: 0.6989, sigma: 0.004}
      - {T: 400 °C, solid: Ga0.9803InSb, of: [Ga], x: 0.7997, sigma: 0.004}
  - reference: antypas1972
    about: >-
      Tie lines, from Figs. 14 and 15 of liao1982. Digitised to 0.004 by M.E. Bustamante and K. Lilova
      (bustamante-lilova, CC BY 4.0). The solid's error, 0.02, is assumed: repeated points differ so.
    predict: solid
    sigma_solid: 0.02
    points:
      - {T: 500 °C, solid: Ga0.8716InSb, of: [Ga, In], x: 0.3201, sigma: 0.004}
      - {T: 500 °C, solid: Ga0.8999InSb, of: [Ga, In], x: 0.4301, sigma: 0.004}
      - {T: 500 °C, solid: Ga0.9198InSb, of: [Ga, In], x: 0.48, sigma: 0.004}
      - {T: 500 °C, solid: Ga0.9306InSb, of: [Ga, In], x: 0.5494, sigma: 0.004}
      - {T: 500 °C, solid: Ga0.9394InSb, of: [Ga, In], x: 0.5693, sigma: 0.004}
      - {T: 500 °C, solid: Ga0.9549InSb, of: [Ga, In], x: 0.6202, sigma: 0.004}
      - {T: 500 °C, solid: Ga0.9591InSb, of: [Ga, In], x: 0.6593, sigma: 0.004}
  - reference: ishida1985
    about: >-
      Layers on GaAs, from a report read by a language model. It gives ranges, whose ends are paired
      here in the order printed; its x is taken to be Ga. They are compared as coherent layers,
      although their thickness is not known. The errors are assumed.
    substrate: GaAs
    predict: liquid
    sigma_solid: 0.02
    points:
      - {T: 750 °C, solid: Ga0.56InP, of: [P], x: 0.014, sigma: 0.002}
      - {T: 750 °C, solid: Ga0.50InP, of: [P], x: 0.018, sigma: 0.002}
      - {T: 700 °C, solid: Ga0.53InP, of: [P], x: 0.008, sigma: 0.001}
      - {T: 700 °C, solid: Ga0.48InP, of: [P], x: 0.010, sigma: 0.001}
  - reference: two-phase-melt
    about: >-
      Layers on GaAs, from an abstract read by a language model. Ranges are entered by their middle,
      and the errors are assumed.
    substrate: GaAs
    predict: liquid
    sigma_solid: 0.005
    points:
      - {T: 800 °C, solid: Ga0.5In0.5P0.96As0.04, of: [Ga], x: 0.0120, sigma: 0.001}
      - {T: 800 °C, solid: Ga0.5In0.5P0.96As0.04, of: [P], x: 0.02875, sigma: 0.001}
      - {T: 800 °C, solid: Ga0.5In0.5P0.96As0.04, of: [As], x: 0.0076, sigma: 0.001}
