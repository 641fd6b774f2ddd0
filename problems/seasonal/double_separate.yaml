# Table 5 of van Gelder (2023), left half.
extends: double
setup_rule: separate
