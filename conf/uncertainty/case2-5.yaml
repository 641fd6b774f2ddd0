# The error in the predicted share of life used; it shrinks towards failure.
prediction:
  case2-5: {mean: 0.01, mean_slope: 0.15, deviation: 0.01, deviation_slope: 0.15}
