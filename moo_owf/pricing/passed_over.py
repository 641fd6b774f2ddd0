"""The keys of a farm file that a model has no use for, so that its run can say so. The simulator follows them all."""

from moo_owf.core.schema import Parameters
from moo_owf.farm.site import Farm

_NO_MODEL_FOLLOWS = (
    "open_jobs",
    "stock",
    "discount_rate",
    "booked",
    "no_orders_last_days",
    "due_within_days",
    "uncertainty",
)
# Beyond those. The others split a long campaign into several stays.
_PASSED_OVER_BY = {
    "strategy": (),
    "brp": (),
    "arp": (),
    "mbrp": (),
    "routes": ("longest_charter_days",),
    "next_pm": ("longest_charter_days",),
    "repair_kit": ("heads_per_post", "longest_charter_days"),
}
_REMARKS = {
    "open_jobs": "Broken parts count as new, without their repair.",
    "stock": "A stock shortens the wait for a part, but its holding cost is left out.",
    "uncertainty": "Lives count as known: as stated, or at their median once records update them.",
}


def keys_passed_over(farm: Farm, problem: str) -> list[str]:
    """The keys that the farm states and `problem` does not follow in full."""
    if problem not in _PASSED_OVER_BY:
        return []
    site, keys = farm.description, [*_NO_MODEL_FOLLOWS, *_PASSED_OVER_BY[problem]]
    if site.technician_day_rate is not None and "heads_per_post" not in keys:
        keys.append("heads_per_post")
    items = (site, *site.components, *site.services, *site.vessels)
    stated = {key for item in items for key in keys if key in item.model_fields_set and _differs(item, key)}
    return [key for key in keys if (farm.open_jobs if key == "open_jobs" else key in stated)]


def passed_over_notes(farm: Farm, problem: str) -> list[str]:
    """The note that a run of `problem` makes of `keys_passed_over`, if there are any."""
    keys = keys_passed_over(farm, problem)
    first = f"{problem} passes over {', '.join(keys)}, which logistics and plan follow."
    return [" ".join([first, *(_REMARKS[key] for key in keys if key in _REMARKS)])] if keys else []


def _differs(item: Parameters, key: str) -> bool:
    return getattr(item, key) != type(item).model_fields[key].default
