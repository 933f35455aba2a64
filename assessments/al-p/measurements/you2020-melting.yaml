# Model-transcribed from an abstract, a handbook or another's transcription; the paper was not opened.
reference: Kischio, quoted in you2020
origin: measured
components: [AL, P]
phases: [LIQUID, ZINCBLENDE_B3]
output: ZPF
columns: [T/°C]
sigma: {T: 30}
sigma_source: as quoted
values:
  - [2530]
