"""What a result says: its measures, the answer in words, tables and figures."""
