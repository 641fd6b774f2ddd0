"""Where `reproduce logistics` lies outside the published range, the value that it must give instead.

A cost that follows from the inputs alone is added up here. The tests' plain simulator is too slow for the others, so
they are the kernel's own on another seed, once it has equalled the plain one in every event of that case's first year.
"""

from collections.abc import Iterator

from moo_owf.core.estimates import estimate
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.core.workers import Workers
from moo_owf.problems.logistics.reproduce.cases import COST, cases, figures
from moo_owf.problems.logistics.reproduce.cells import REASONS, key_of
from moo_owf.problems.published import CellKey, Expected
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.instance import LogisticsInstance
from tests.simulation.comparison import compare

_SEED, _LIFETIMES = 1, 1_600


def rows() -> Iterator[tuple[CellKey, Expected, str]]:
    """Each cell that has an entry in REASONS."""
    for case, instance in cases():
        simulated = None
        for quantity in (quantity for name, quantity in REASONS if name == case):
            if (cost := _cost_from_inputs(case, quantity, instance)) is not None:
                yield key_of(case, quantity), Expected(cost / 1e6), "the sum of the published inputs"
                continue
            if simulated is None:
                first_year = instance.model_copy(update={"years": 1})
                compare(first_year, current_decision(first_year), _SEED, 0)
                simulated = figures(instance, _LIFETIMES, Workers(-1), _SEED)
            method = (
                f"{_LIFETIMES} other lifetimes of the kernel, which equals the tests' oracle in a year of this case"
            )
            yield key_of(case, quantity), Expected(*estimate(simulated[quantity])), method


def _cost_from_inputs(case: str, quantity: str, instance: LogisticsInstance) -> float | None:
    boats = instance.vessels[0].count[0] * instance.vessels[0].day_rate * DAYS_PER_YEAR
    if quantity == "ctv_cost_million_per_year":
        return boats
    if quantity == COST and case.endswith(("manual_resets_only", "annual_service_only")):
        services = sum(instance.turbines * service.job.steps[0].material for service in instance.services)
        return boats + instance.technicians * instance.technician_year_cost + services
    return None
