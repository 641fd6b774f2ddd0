"""The components' costs and closed seasons, laid out along the plan's months. Arrays are [component, month]."""

from collections.abc import Sequence

import numpy as np

from moo_owf.problems.next_pm.model.instance import Component, NextPMInstance


def by_calendar_month(components: Sequence[Component], name: str) -> np.ndarray:
    """A field that holds one figure or twelve, as twelve from January on. None counts as 0."""
    return np.array([np.broadcast_to(getattr(each, name) or 0, 12) for each in components], dtype=float)


def open_calendar_months(components: Sequence[Component]) -> np.ndarray:
    """Whether each component may be replaced before it fails, from January on."""
    return np.array(
        [[not each.run_to_failure and month not in each.closed_months for month in range(1, 13)] for each in components]
    )


def along_plan(instance: NextPMInstance, twelve: np.ndarray) -> np.ndarray:
    """Figures by calendar month, for the months 0..horizon."""
    months = (np.arange(instance.horizon + 1) + instance.calendar.start_month - 2) % 12
    return np.ascontiguousarray(twelve[:, months])


def can_replace(instance: NextPMInstance) -> np.ndarray:
    """For the months 0..horizon: whether the season is open, and vessel and part can be there."""
    notice = np.array([min(each.notice_months, instance.horizon) for each in instance.components])[:, None]
    too_soon = (notice > 0) & (np.arange(instance.horizon + 1) <= instance.start + notice)
    return along_plan(instance, open_calendar_months(instance.components)) & ~too_soon


def yearly_mean(twelve: np.ndarray) -> np.ndarray:
    """The mean of each row. A row of equal figures keeps its last digit."""
    return twelve[:, 0] + (twelve - twelve[:, :1]).mean(axis=1)
