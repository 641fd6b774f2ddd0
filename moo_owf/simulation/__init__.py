"""The farm as it really runs: the one home of weather windows, queues and charters."""
