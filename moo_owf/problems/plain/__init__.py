"""`problem=pymoo`: any plain pymoo problem, run like a bundled one."""
