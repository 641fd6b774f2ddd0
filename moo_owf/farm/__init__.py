"""The user's site: its description, weather, power curve, layout and life fits."""
