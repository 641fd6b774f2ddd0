"""The instance, and the arithmetic of plans for one turbine."""
