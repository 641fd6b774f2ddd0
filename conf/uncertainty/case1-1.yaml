# Weibull lives of shape 2, with each mean kept.
lives:
  case1-1: {distribution: weibull, lowest_shape: 2, highest_shape: 2}
