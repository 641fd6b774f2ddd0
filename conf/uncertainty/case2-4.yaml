# The error in the predicted share of life used; it shrinks towards failure.
prediction:
  case2-4: {mean: 0.015, mean_slope: 0.1, deviation: 0.015, deviation_slope: 0.1}
