"""What all problems share, and a folder for each."""
