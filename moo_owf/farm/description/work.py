"""The keys of what needs work: components, services, and the plant beside the turbines."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from moo_owf.core.component import WeibullShape
from moo_owf.core.schema import ONE_OR_MORE, Index, Name, NonNegative, Parameters, Positive, Real, Share
from moo_owf.farm.description.values import EACH_ONCE, TURBINE, Days, Hours, Months, Names, Stops, Team, YearlyDate
from moo_owf.farm.lives.prior import RateSpread, ShapeSpread

_LIFE_KEYS = ("weibull_scale_years", "weibull_scale_months", "weibull_scale_days", "failures_per_year")
# Each key, and another without which it has no meaning.
_NEEDS = (
    ("tow_vessel", "tow_hours"),
    ("tow_hours", "tow_vessel"),
    ("replace_at_years", "preventive_cost"),
    ("replace_at_life_share", "preventive_cost"),
    ("major_at_life_share", "major_cost"),
)
_RIVALS = (
    ("corrective_steps", "corrective_hours"),
    ("preventive_steps", "preventive_hours"),
    ("corrective_steps", "tow_vessel"),
    ("replace_at_years", "replace_at_life_share"),
)


class JobStep(Parameters):
    """One step of a longer job. `vessel` and `technicians` default to the component's; `cost` adds to its material."""

    hours: Hours
    cost: NonNegative = 0
    vessel: Names | None = None
    technicians: Team | None = None
    unbroken: bool = False
    lead_days: Days | None = None
    in_port: bool | None = None  # the work at the quay, between two tows


def _in_port_once(steps: tuple[JobStep, ...]) -> tuple[JobStep, ...]:
    in_port = [index for index, step in enumerate(steps) if step.in_port]
    if len(in_port) > 1 or {0, len(steps) - 1}.intersection(in_port):
        raise ValueError("may have one step in_port, with a tow before it and one after")
    return steps


Steps = Annotated[tuple[JobStep, ...], Field(min_length=1, max_length=20), AfterValidator(_in_port_once)]


class Component(Parameters):
    """One way in which a turbine or a plant item fails: its Weibull life, and the work that it needs.

    Corrective work follows a failure, preventive work replaces a working part, a major repair makes it younger, and
    basic work is the service that `strategy` gives it. `Farm.work` resolves the defaults of each.
    """

    name: Name
    group: Name | None = None
    asset: Name = TURBINE  # or the kind of some plant

    weibull_shape: WeibullShape | None = None
    weibull_scale_years: Positive | None = None
    weibull_scale_months: Positive | None = None
    weibull_scale_days: Positive | None = None
    failures_per_year: Annotated[Positive, Field(ge=1e-9)] | None = None
    rate_spread: RateSpread | None = None  # in place of that under `uncertainty`, like the next
    shape_spread: ShapeSpread | None = None
    in_records: bool | None = None  # whether the records cover it, if their names do not settle that
    age_years: Annotated[NonNegative, Field(le=200)] = 0
    prediction_error: Share | None = None  # None: not monitored

    corrective_cost: NonNegative | None = None
    corrective_hours: Hours | None = None
    corrective_steps: Steps | None = None
    vessel: Names | None = None
    technicians: Team | None = None
    output: Share = 0  # what the asset gives until it is repaired
    unbroken: bool = False
    lead_days: Days = 0
    stock: Annotated[Index, Field(le=10_000)] = 0  # spares on the shelf
    stops: Stops = "visits"
    age_factor: Share = 0  # the share of its age that a repair leaves: 1 is minimal repair
    tow_vessel: Names | None = None
    tow_hours: Hours | None = None  # each way

    preventive_cost: NonNegative | None = None
    preventive_hours: Hours | None = None
    preventive_steps: Steps | None = None
    preventive_vessel: Names | None = None
    preventive_technicians: Team | None = None
    preventive_lead_days: Days | None = None

    major_cost: NonNegative | None = None
    major_hours: Hours | None = None
    major_vessel: Names | None = None
    major_technicians: Team | None = None
    repair_factor: Share = 0.5  # the share of its age that a major repair leaves

    replace_at_years: Annotated[Positive, Field(le=200)] | None = None
    replace_at_life_share: Positive | None = None
    major_at_life_share: Positive | None = None
    replace_months: Months = ()

    basic_cost: NonNegative | None = None
    basic_hours: Hours | None = None
    value_loss_per_month: NonNegative = 0
    exposed_to_shocks: bool = False
    part_volume_m3: NonNegative | None = None
    holding_cost_per_day: NonNegative | None = None
    kit_only: bool = False

    @property
    def is_replaceable(self) -> bool:
        """Whether the replacement problems cover it: a part of each turbine that can be replaced before it fails."""
        return self.preventive_cost is not None and self.asset == TURBINE and not self.kit_only

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in _LIFE_KEYS if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"{self.name!r} has both {given[0]} and {given[1]}; keep one")
        if given and self.weibull_shape is None and self.failures_per_year is None:
            raise ValueError(f"{self.name!r} has {given[0]}, but weibull_shape is missing")
        if not given and self.weibull_shape is not None:
            raise ValueError(f"{self.name!r} has weibull_shape, and needs one of {', '.join(_LIFE_KEYS)}")
        for key, needed in _NEEDS:
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise ValueError(f"{self.name!r} has {key}, but {needed} is missing")
        for key, rival in _RIVALS:
            if getattr(self, key) is not None and getattr(self, rival) is not None:
                raise ValueError(f"{self.name!r} has both {key} and {rival}; keep one")
        return self


class Service(Parameters):
    """Scheduled work on every turbine, or on every plant item of a kind.

    It opens each year on the first of its `months` or on its `dates`, or else at an interval. One month or date
    beside an interval says when the first falls due.
    """

    name: Name
    group: Name | None = None
    asset: Name = TURBINE
    hours: Hours
    cost: NonNegative = 0
    vessel: Names | None = None
    technicians: Team | None = None
    unbroken: bool = False
    stops: Stops = "visits"
    months: Months = ()
    dates: Annotated[tuple[YearlyDate, ...], ONE_OR_MORE, EACH_ONCE] = ()
    interval_days: Annotated[Real, Field(ge=1, le=36_500)] | None = None
    interval_years: Annotated[Real, Field(ge=0.01, le=100)] | None = None
    first_after_days: Days | None = None
    due_within_days: Annotated[Days, Field(ge=1)] | None = None  # from its opening; by default until the next

    @model_validator(mode="after")
    def _check(self) -> Self:
        intervals = [key for key in ("interval_days", "interval_years") if getattr(self, key) is not None]
        openings = len(self.months) + len(self.dates)
        if len(intervals) > 1:
            raise ValueError(f"{self.name!r} has both interval_days and interval_years; keep one")
        if not intervals and not openings:
            raise ValueError(f"{self.name!r} needs months, as in [4] for each April, or dates, or interval_years")
        if intervals and openings > 1:
            raise ValueError(f"{self.name!r} has {intervals[0]}, so give only the month or date of the first service")
        if openings and self.first_after_days is not None:
            raise ValueError(f"{self.name!r} has both first_after_days and months or dates; keep one")
        return self


class Plant(Parameters):
    """A substation, a cable or the like, whose outage takes `share` of the output of the turbines that it `cuts`.

    `strings` makes many items at once: each lists turbines from the substation outwards, and the cable section
    before each turbine cuts it and all beyond. "A1..A6" stands for those turbines and all between them in the layout.
    Components and services belong to it by naming its `kind`, which defaults to its name, as their `asset`.
    """

    name: Name
    kind: Name | None = None
    cuts: Names | None = None  # None: every turbine
    strings: Annotated[tuple[Names, ...], Field(min_length=1), ONE_OR_MORE] | None = None
    share: Share = 1

    @property
    def asset(self) -> str:
        """What its components and services give as their `asset`."""
        return self.kind or self.name

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.cuts is not None and self.strings is not None:
            raise ValueError(f"{self.name!r} has both cuts and strings; keep one")
        if self.asset == TURBINE:
            raise ValueError(f"the kind {TURBINE!r} is kept for the turbines; choose another")
        return self
