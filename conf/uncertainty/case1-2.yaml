# Weibull lives of shape 2.5, with each mean kept.
lives:
  case1-2: {distribution: weibull, lowest_shape: 2.5, highest_shape: 2.5}
