# The exponents of a major repair's cost and time are drawn from normal distributions.
effort:
  case3-6: {cost_exponent_deviation: 0.5, time_exponent_deviation: 0.5}
