# Section 6.4 of Li et al.
defaults: [case1-3, case2-3, case3-2, case3-5]
