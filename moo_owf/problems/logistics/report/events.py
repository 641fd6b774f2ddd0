"""One lifetime's events: as compact arrays in a result, and as a table."""

import json

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.core.units import DAYS_PER_YEAR, MONTH_OF_DAY, MONTH_STARTS
from moo_owf.simulation.clock import DAY, HOUR
from moo_owf.simulation.results import EVENTS, EventLog

MOST_JOBS_LOGGED = 200_000
_NAMED = ("kind", "asset", "mode", "vessel")


def event_arrays(log: EventLog) -> xr.Dataset:
    """Variables `event_*` along `event`. Those that hold numbers for names list the names in an attribute."""
    instance = log.instance
    names = (EVENTS, instance.asset_names, *([each.name for each in own] for own in (instance.modes, instance.vessels)))
    data = xr.Dataset()
    for key, numbers, labels in zip(_NAMED, (log.event, log.asset, log.mode, log.vessel), names, strict=True):
        data[f"event_{key}"] = ("event", numbers.astype(np.int32), {"names": json.dumps(list(labels))})
    calendar = {"start_day": instance.start_day, "start_year": instance.start_year or 0, "days": instance.days}
    data["event_start"] = ("event", log.start.astype(np.int32), {"units": "minute of the lifetime", **calendar})
    data["event_end"] = ("event", log.end.astype(np.int32), {"units": "minute of the lifetime"})
    data["event_finished"] = ("event", log.finished.astype(np.int8))
    return data


def has_events(result: xr.Dataset) -> bool:
    """Whether the result holds a lifetime in which anything happened."""
    return result.sizes.get("event", 0) > 0


def names_of(result: xr.Dataset, key: str) -> list[str]:
    """The names that the numbers in `event_KEY` stand for."""
    return json.loads(result[f"event_{key}"].attrs["names"])


def events_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each job, visit, stop, order and charter, by its start. Without a `start_year`, years count from 1."""
    start, end = (result[f"event_{key}"].values for key in ("start", "end"))
    calendar = result["event_start"].attrs
    years, day = np.divmod(start // DAY + calendar["start_day"], DAYS_PER_YEAR)
    month = np.array(MONTH_OF_DAY)[day]
    named = {key: np.array([*names_of(result, key), ""], object)[result[f"event_{key}"].values] for key in _NAMED}
    return pd.DataFrame(
        {
            "year": years + (calendar["start_year"] or 1),
            "month": month + 1,
            "day": day - np.array(MONTH_STARTS)[month] + 1,
            "time": [f"{minute // HOUR:02}:{minute % HOUR:02}" for minute in (start % DAY).tolist()],
            "event": named.pop("kind"),
            **named,
            "hours": np.where(end < 0, np.nan, (end - start) / HOUR).round(2),
            "finished": result["event_finished"].values.astype(bool),
            "start_hour": (start / HOUR).round(2),
        }
    )
