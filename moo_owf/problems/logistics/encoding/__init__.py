"""How a decision is written as a row of genes, and how rows are varied and played."""
