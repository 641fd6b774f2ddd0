"""The exact method with its bounds, local search, and the heuristic of the thesis."""
