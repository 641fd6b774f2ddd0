"""The size limits of an instance, and the types that its parts share."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from moo_owf.core.schema import ONE_OR_MORE, Index, NonNegative, Real

MAX_TURBINES = 5_000
MAX_PERIODS = 1_000
MAX_COMPONENTS = 20
MAX_FACTORS = 12
MAX_AGE = 5_000
MAX_ROUTES = 20_000
MAX_PLAN_SIZE = 250_000  # turbines x components x periods
MAX_ROUTE_PERIODS = 2_000_000  # routes x periods
MAX_STOP_PERIODS = 20_000_000  # stops of all routes x components x periods
MAX_GROUP_STATES = 8_000_000  # turbines linked by routes x components x periods x ages
# For campaigns. Parts of one component and age are of one kind.
MAX_JOB_PAIRS = 10_000_000  # kinds of part x factors x periods²
MAX_JOB_TRIPLES = 3_000_000_000  # kinds of part x factors x periods³


def _as_rows(value: Any) -> Any:
    has_rows = isinstance(value, list | tuple) and any(isinstance(each, list | tuple) for each in value)
    return value if has_rows else (value,)


# One value for all periods, or one for each.
ByPeriod = Annotated[tuple[NonNegative, ...], Field(min_length=1, max_length=MAX_PERIODS), ONE_OR_MORE]
Factor = Annotated[Real, Field(gt=0, le=1)]
Coordinate = Annotated[Real, Field(ge=-1e9, le=1e9)]
Point = Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=2)]
Ages = Annotated[tuple[Annotated[Index, Field(le=MAX_AGE)], ...], ONE_OR_MORE]
Revenue = Annotated[tuple[ByPeriod, ...], BeforeValidator(_as_rows)]
