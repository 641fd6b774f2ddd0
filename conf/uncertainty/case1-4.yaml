# Weibull lives of shape 3, with each mean kept.
lives:
  case1-4: {distribution: weibull, lowest_shape: 3, highest_shape: 3}
