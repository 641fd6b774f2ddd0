"""A farm simulated hour by hour, with its fleet, crew, charters and preventive strategy as the decision."""
