"""A preventive policy in plain terms: the form in which any problem's answer can be played in the simulator."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from moo_owf.core.schema import Count, Index, Name, NonNegative, Parameters, Positive, Share, require_unique

MAX_ORDERS = 200_000
MAX_CALENDAR_ENTRIES = 20_000


class RunToFailure(Parameters):
    """Nothing is replaced or overhauled before it fails. Services go on."""

    kind: Literal["run_to_failure"] = "run_to_failure"


def _require_order(psi1: float | None, psi2: float | None) -> None:
    if psi1 is not None and psi2 is not None and psi2 >= psi1:
        raise ValueError(f"psi2={psi2} must be below psi1={psi1}")


class ComponentLimits(Parameters):
    """One component's own thresholds. None means never."""

    component: Name
    psi1: Positive | None = None
    psi2: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _require_order(self.psi1, self.psi2)
        return self


class Thresholds(Parameters):
    """Replace a part from the share `psi1` of its life, and give it a major repair from `psi2`. None means never.

    The share is age over mean life, or the predicted one if the part is monitored. The pair holds for `components`,
    or if that is empty, for all that have such jobs; `limits` gives some their own. A vessel on request is called
    once the share `zeta` of the farm's parts wait for it. Failures also call it by its charter's own rule.
    """

    kind: Literal["thresholds"] = "thresholds"
    psi1: Positive | None = None
    psi2: Positive | None = None
    zeta: Share | None = None
    components: tuple[Name, ...] = ()
    limits: tuple[ComponentLimits, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        _require_order(self.psi1, self.psi2)
        require_unique([each.component for each in self.limits], "limits")
        return self


class CalendarEntry(Parameters):
    """On the first of `month`, in `year` of every `cycle_years`, replace each `component` of at least an age.

    Year 1 is the calendar year in which the plan begins. Age is calendar time since the part's last renewal was
    called for, to the nearest month.
    """

    component: Name
    month: Annotated[Count, Field(le=12)]
    year: Count = 1
    cycle_years: Annotated[Count, Field(le=1_000)] = 1
    least_age_years: Annotated[NonNegative, Field(le=1_000)] = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.year > self.cycle_years:
            raise ValueError(f"year={self.year} lies beyond cycle_years={self.cycle_years}; years count from 1")
        return self


class Calendar(Parameters):
    """Replacements that recur by the calendar, on every turbine."""

    kind: Literal["calendar"] = "calendar"
    entries: Annotated[tuple[CalendarEntry, ...], Field(max_length=MAX_CALENDAR_ENTRIES)] = ()


class Order(Parameters):
    """Replace one turbine's `component`, `day` days after the plan begins. Turbines count from 0.

    It lapses if a failure has renewed the part since the plan began, or since the part's previous order.
    """

    day: Index
    turbine: Index
    component: Name


class DatedOrders(Parameters):
    """Single replacements within the first `horizon_days`, and from then on the calendar `then`."""

    kind: Literal["orders"] = "orders"
    orders: Annotated[tuple[Order, ...], Field(max_length=MAX_ORDERS)] = ()
    horizon_days: Index
    then: Calendar = Calendar()

    @model_validator(mode="after")
    def _check(self) -> Self:
        last = max((order.day for order in self.orders), default=-1)
        if last >= self.horizon_days:
            raise ValueError(f"an order has day={last}, so horizon_days={self.horizon_days} must be larger than that")
        return self


Policy = Annotated[RunToFailure | Thresholds | Calendar | DatedOrders, Field(discriminator="kind")]
