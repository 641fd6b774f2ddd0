"""The instance, its trips, and three ways to cost a kit: with foresight, under the reorder rule, and with routes."""
