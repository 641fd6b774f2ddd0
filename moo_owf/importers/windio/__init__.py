"""A windIO wind energy system as the start of a farm: its layout, turbine and wind."""
