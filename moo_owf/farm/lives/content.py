"""What failure records come to, whether a row of them is a life or a job."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from moo_owf.files.reading import Reading

UNNAMED = "all"  # the component of records that name none


class Lives(NamedTuple):
    """One value in each array for each life of a part, in one unit of time."""

    time: np.ndarray  # the age at failure, or when last seen working
    failed: np.ndarray
    entry: np.ndarray  # the age from which a failure would have been recorded


class Upkeep(NamedTuple):
    """What a logbook tells of one component, beyond its lives. Hours and costs are means for a job."""

    corrective_jobs: int
    preventive_jobs: int
    turbine_years: float  # for which jobs were recorded
    corrective_hours: float | None
    preventive_hours: float | None
    corrective_cost: float | None
    preventive_cost: float | None
    ages_years: dict[str, float]  # by turbine, on the last day of the records, where they are known

    @property
    def failures_per_year(self) -> float | None:
        return self.corrective_jobs / self.turbine_years if self.turbine_years else None


@dataclass(frozen=True)
class Records:
    """The lives in a file, by component. `unit` is None if neither the file nor a key states it."""

    source: str
    unit: str | None
    by_component: dict[str, Lives]
    warnings: tuple[str, ...]
    reading: Reading
    meanings: dict[str, str] = field(default_factory=dict)  # what each entry of the event column was taken for
    upkeep: dict[str, Upkeep] | None = None  # by component, if the file is a logbook
    last_day: str | None = None  # of a logbook
    turbines: tuple[str, ...] = ()  # that a logbook covers
    without_jobs: Lives | None = None  # in days: the lives of a component that a logbook never names
