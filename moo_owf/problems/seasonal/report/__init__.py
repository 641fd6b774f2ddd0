"""What a result shows of a policy: measures, baselines, tables and figures."""
