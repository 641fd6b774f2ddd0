"""Farm folders from the files of other tools."""
