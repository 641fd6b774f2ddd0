"""Route and action schedules: which routes to sail in each period, and how far to renew each component."""
