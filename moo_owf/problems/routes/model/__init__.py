"""The instance, its routes, and the exact costing of a plan."""
