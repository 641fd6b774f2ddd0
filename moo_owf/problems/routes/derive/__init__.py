"""From a farm file to an instance."""
