# Table 1 of van Gelder (2023), lower half.
extends: single
cycle_years: 3
components: {component: {weibull_scale: 36}}
