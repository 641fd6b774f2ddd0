"""The section of a farm file that each problem has to itself."""

from typing import Annotated, Any, Literal

from pydantic import Field

from moo_owf.core.schema import Count, Index, Name, NonNegative, Parameters, Positive, Real

Factors = Annotated[tuple[Annotated[Real, Field(gt=0, le=1)], ...], Field(min_length=1)]


class Options(Parameters):
    """What a problem needs beyond the site."""

    components: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None


class StrategyOptions(Options):
    """How often `strategy` decides, and what its major repairs achieve and cost, if any of those keys is given."""

    conventions: Literal["farm", "paper"] = "farm"
    decisions_per_year: Annotated[Positive, Field(le=365)] = 6
    repair_factors: Factors = (0.5, 0.7)
    cost_exponent: NonNegative = 2
    time_exponent: NonNegative = 2
    shocks: dict[str, Any] | None = None  # checked as part of the derived instance


class SeasonalOptions(Options):
    """The periods and the cycle of `brp`, `arp` and `mbrp`, and how jobs share a mobilisation."""

    periods_per_year: Annotated[Count, Field(le=366)] = 12
    cycle_years: Count | None = None
    setup_rule: Literal["campaign", "max", "separate", "once"] = "campaign"
    max_wait_periods: Index = 0


class RoutesOptions(Options):
    """The horizon of `routes`, the size of a tour, and the actions that it may choose from."""

    periods: Annotated[Count, Field(ge=2, le=1_000)] = 24
    period_days: Annotated[Real, Field(ge=1, le=3_650)] = 28
    turbines_per_route: Count = 8
    conventions: Literal["farm", "paper"] = "farm"
    rejuvenation_factors: Factors | None = None  # replacements alone; for the thesis 0.3, 0.5 and 1
    cost_relation: Literal["linear", "quadratic"] = "quadratic"


class NextPMOptions(Options):
    """The `turbine` whose next visit is planned; by default the one most likely to fail."""

    turbine: Name | None = None


class Resupply(Parameters):
    """A delivery of parts to the vessel during its trip: the most it holds, its delay and its price."""

    volume_m3: NonNegative
    lead_days: Index
    cost: NonNegative


class RepairKitOptions(Options):
    """The trip that `repair_kit` packs for: its length, its vessel and the room for parts."""

    trip_days: Annotated[Count, Field(le=180)] = 14
    hold_volume_m3: NonNegative | None = None
    jobs_per_day: Count | None = None
    resupply: Resupply | None = None
    vessel: Name | None = None
    travel_cost_per_km: NonNegative = 0


class LogisticsOptions(Options):
    """How the simulator dispatches work, and the bounds of the search. A single switch overrides the preset."""

    dispatch: Literal["flexible", "cautious"] = "flexible"
    whole_shift: bool | None = None
    second_jobs: bool | None = None
    started_first: bool | None = None
    same_shift: bool | None = None
    min_work_hours: Annotated[NonNegative, Field(le=1_000)] = 1
    review_days: Annotated[Count, Field(le=36_500)] = 30
    bounds: dict[str, Any] | None = None  # checked as part of the derived instance
    constraints: dict[str, Any] | None = None  # on the values of any advice; checked likewise
