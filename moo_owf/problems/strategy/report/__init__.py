"""The measures, tables and figures of a strategy result."""
