"""What the search and the reports share: the subjects of a decision, its bounds and criteria, and the runner."""
