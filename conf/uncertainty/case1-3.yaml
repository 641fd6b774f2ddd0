# Weibull lives whose shape is drawn anew from 2..3 for each life, with each mean kept.
lives:
  case1-3: {distribution: weibull, lowest_shape: 2, highest_shape: 3}
