# The low-temperature heat capacity of GaN, section 3.3 of unland2003. Model-transcribed.
# K, and J/(mol K) per mole of GaN.
debye: {theta: 654, a: 0, b: -5.524e-5}
einstein: {theta: 480, a: 0, b: -6.207e-5}
joined_at: 155
# Cp = A + B T + C / T^2 + D T^2 (eq. 7)
eq_11: [30.309, 2.52e-2, -2.85593e5, -6.523e-6] # Chen et al. (1999), 113 to 1073 K
eq_13: [32.532, 1.867e-2, -3.307e5, -2.335e-6] # adjusted for use from 298 to 4000 K
