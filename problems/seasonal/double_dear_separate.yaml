# Table 5 of van Gelder (2023), right half.
extends: double_dear
setup_rule: separate
