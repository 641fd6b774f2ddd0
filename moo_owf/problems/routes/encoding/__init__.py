"""Plans as genes: the genes choose the routes, and dynamic programming fills in the actions."""
