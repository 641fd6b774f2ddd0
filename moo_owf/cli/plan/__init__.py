"""The `plan` command: its options, its folder, and its run on the terminal."""
