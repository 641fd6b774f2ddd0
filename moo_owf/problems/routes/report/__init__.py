"""The tables and figures of a result."""
