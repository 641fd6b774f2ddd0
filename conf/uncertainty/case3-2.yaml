# A major repair's age factor is Beta distributed around its level's.
quality:
  case3-2: {variance: 0.005}
