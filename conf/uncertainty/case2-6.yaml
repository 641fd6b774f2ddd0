# The error in the predicted share of life used; it shrinks towards failure.
prediction:
  case2-6: {mean: 0.015, mean_slope: 0.15, deviation: 0.015, deviation_slope: 0.15}
