"""The sizes of instance that are accepted. They keep a run within seconds and a laptop's memory."""

MAX_HORIZON = 2_400
MAX_COMPONENTS = 500
MAX_COMPONENT_MONTHS = 120_000
MAX_TURBINES = 20_000
MAX_FLEET_AGES = 400_000
MAX_CAMPAIGN_CHOICES = 6_000_000  # turbines × months
MIN_REPLICATIONS = 10
MAX_REPLICATIONS = 1_000_000
