"""Series of wind and waves, read from users' files."""
