# The error in the predicted share of life used; it shrinks towards failure.
prediction:
  case2-1: {mean: 0.005, mean_slope: 0.05, deviation: 0.005, deviation_slope: 0.05}
