"""The command line: the Hydra app, subcommands, progress and terminal tables. Only this package prints."""
