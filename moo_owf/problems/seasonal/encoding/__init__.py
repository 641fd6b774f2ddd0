"""The chromosomes of the three policies, with their operators."""
