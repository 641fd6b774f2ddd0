"""The xarray result, choosing from a front, and the files, figures and report made from it."""
