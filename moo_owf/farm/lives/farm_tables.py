"""Fitted records as the tables `components` and `ages` of a farm file."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.lives.content import Records
from moo_owf.farm.lives.fit import LifeFit
from moo_owf.farm.sources import setting
from moo_owf.files.atomic import write_csv
from moo_owf.files.unit_names import DURATIONS

_OF_A_JOB = ("corrective_hours", "preventive_hours", "corrective_cost", "preventive_cost")
_DIGITS = 6


def write_farm_tables(records: Records, fits: Mapping[str, LifeFit], folder: Path) -> dict[str, Path]:
    """Write `components.csv`, and for a logbook `ages.csv`. An existing file is refused, and nothing is written.

    Parameters
    ----------
    records
        The records, whose unit of time must be known.
    fits
        By component. One without a fit gets its failure rate, if a logbook gives it.
    folder
        Where to write; it is created.

    Returns
    -------
    The files, by their key in a farm file.
    """
    import pandas as pd

    if records.unit is None:
        raise InputError(
            f"{records.source} does not state the unit of its times. Set {setting('records', 'time_unit')}."
        )
    years = DURATIONS[records.unit].factor / DAYS_PER_YEAR
    components = [_component(records, name, fits.get(name), years) for name in records.by_component]
    ages = [
        {"turbine": turbine, "component": name, "age_years": round(upkeep.ages_years.get(turbine, math.nan), 3)}
        for name, upkeep in (records.upkeep or {}).items()
        for turbine in records.turbines
    ]
    tables = {key: rows for key, rows in (("components", components), ("ages", ages)) if rows}
    paths = {key: folder / f"{key}.csv" for key in tables}
    if existing := [path for path in paths.values() if path.exists()]:
        raise InputError(f"{existing[0]} exists, and is not overwritten; remove it, or choose another folder")
    for key, rows in tables.items():
        write_csv(
            paths[key], pd.DataFrame(rows).dropna(axis=1, how="all") if key == "components" else pd.DataFrame(rows)
        )
    return paths


def _component(records: Records, name: str, fit: LifeFit | None, years: float) -> dict[str, Any]:
    upkeep = (records.upkeep or {}).get(name)
    values = {
        "weibull_shape": fit and fit.shape,
        "weibull_scale_years": fit and fit.scale * years,
        "failures_per_year": (upkeep.failures_per_year or None) if upkeep and not fit else None,
        **{key: getattr(upkeep, key, None) for key in _OF_A_JOB},
    }
    return {
        "name": name,
        **{key: None if each is None else float(f"{each:.{_DIGITS}g}") for key, each in values.items()},
    }
