"""What the search and the reports share: the subjects of a decision, and its trials on sets of lifetimes."""
