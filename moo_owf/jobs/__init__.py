"""Compose, check and run one job."""
