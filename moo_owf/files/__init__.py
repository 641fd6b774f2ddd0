"""Reading users' files as they come, and writing files whole."""
