"""Failure records, and the Weibull lives fitted to them."""
