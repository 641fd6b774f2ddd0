"""The instance, and the simulation of its lifetimes under threshold strategies."""
