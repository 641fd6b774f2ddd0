# A major repair's age factor is Beta distributed around its level's.
quality:
  case3-1: {variance: 0.001}
