"""Exact methods, lower bounds and the sequential heuristic."""
