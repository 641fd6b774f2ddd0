"""What follows any search: the selection of one decision to recommend, and of a few along the front."""
