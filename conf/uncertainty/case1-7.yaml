# Normal lives with a standard deviation of 700 days, redrawn until positive.
lives:
  case1-7: {distribution: normal, deviation_days: 700}
