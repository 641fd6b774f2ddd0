"""The cost of a kit when each trip's failures are known in advance."""
