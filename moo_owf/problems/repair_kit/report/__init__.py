"""What a run reports: a kit's figures, follow-up studies, tables and plots."""
