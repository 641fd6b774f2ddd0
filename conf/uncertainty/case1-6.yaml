# Normal lives with a standard deviation of 500 days, redrawn until positive.
lives:
  case1-6: {distribution: normal, deviation_days: 500}
