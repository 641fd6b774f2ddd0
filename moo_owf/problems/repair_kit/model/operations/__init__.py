"""The operational check, which also routes the vessel from turbine to turbine."""
