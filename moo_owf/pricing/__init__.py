"""What a job takes and costs at each time of year: weather windows, waiting, and its share of a charter."""
