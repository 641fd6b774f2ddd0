"""The algorithms that serve every problem, with parallel scoring and checkpoints."""
