"""What every other folder may use: errors, parameters, units, lives, random streams, estimates and proofs."""
