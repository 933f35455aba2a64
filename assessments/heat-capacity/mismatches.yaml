errata:
  - item: Compound names in Table 2
    kind: scan
    found: BAAs, AIP and TIN
    used: BAs, AlP and TlN
    evidence: The sums of atomic numbers in the same rows are 38, 28 and 88.
  - item: AlP and TlN
    kind: fault
    found: predictions, printed beside values that rest on measurements
    used: as printed, and marked as predicted
    evidence: Table 2 was optimised to the lines in ln Z, so agreement with them tests our transcription and not the method.
known:
  - reason: >-
      A least-squares line through Table 2 at the printed melting points gives the equation only
      roughly; the paper does not say which points it used. It prints r of eq. 2 without its sign.
    calculated:
      "eq. 1: intercept": 27.74436
      "eq. 1: slope": 0.000751482
      "eq. 1: r": 0.8868508
      "eq. 2: intercept": 25.99572
      "eq. 2: slope": -0.0002510121
      "eq. 2: r": -0.9650809
