"""The next preventive maintenance of a turbine with ageing components, after Yu, Carlson and Sagitov (2023)."""
