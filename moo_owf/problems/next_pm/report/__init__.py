"""What a run reports: simulated costs, the fleet's visits, curves, tables and figures."""
