# A major repair's age factor is Beta distributed around its level's.
quality:
  case3-3: {variance: 0.01}
