"""Seasonal replacement by block, age and modified block policies, after van Gelder (2023)."""
