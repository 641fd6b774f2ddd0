"""A WOMBAT project as a farm whose current practice is its scenario. docs/from_wombat.md has the mapping."""
