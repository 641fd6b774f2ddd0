# The exponents of a major repair's cost and time are drawn from normal distributions.
effort:
  case3-4: {cost_exponent_deviation: 0.1, time_exponent_deviation: 0.1}
