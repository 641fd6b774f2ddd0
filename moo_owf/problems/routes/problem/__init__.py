"""The pymoo problem: one for the conventions of the thesis, and one for campaigns."""
