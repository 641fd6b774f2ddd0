# The error in the predicted share of life used; it shrinks towards failure.
prediction:
  case2-3: {mean: 0.01, mean_slope: 0.1, deviation: 0.01, deviation_slope: 0.1}
