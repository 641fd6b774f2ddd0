"""The simulator: what it is given, its kernels and what it returns. docs/logistics_rules.md has the rules."""
