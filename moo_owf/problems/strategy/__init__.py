"""Threshold strategies under uncertainty (Li et al. 2022)."""
