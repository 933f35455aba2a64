# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reactions:
  - equation: GaAs(s) + HCl = GaCl + 0.25 As4 + 0.5 H2
    reference: Knobloch et al. (1984), quoted in doi:10.1201/9780429508080-10
    T: 950
    dH: [148800, 1500]  # J/mol, and the quoted error
    dS: [131.8, 1.3]  # J/(mol K)
