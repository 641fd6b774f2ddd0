# Lives uniform from half to one and a half times the mean.
lives:
  case1-5: {distribution: uniform, half_width: 0.5}
