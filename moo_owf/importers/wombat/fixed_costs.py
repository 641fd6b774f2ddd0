"""WOMBAT's tree of fixed costs, summed to one figure a year."""

from moo_owf.core.errors import InputError, shorten
from moo_owf.core.schema import NonNegative, Parameters, parse
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.project import Project

_ROOT = "operations"
_PARTS = {
    _ROOT: (
        *("operations_management_administration", "insurance", "annual_leases_fees", "operating_facilities"),
        *("environmental_health_safety_monitoring", "onshore_electrical_maintenance", "labor"),
    ),
    "operations_management_administration": (
        *("project_management_administration", "marine_management", "weather_forecasting", "condition_monitoring"),
    ),
    "insurance": (
        *("brokers_fee", "operations_all_risk", "business_interruption", "third_party_liability", "storm_coverage"),
    ),
    "annual_leases_fees": ("submerge_land_lease_costs", "transmission_charges_rights"),
}
_KEYS = {_ROOT, *(part for parts in _PARTS.values() for part in parts)}


class _Amounts(Parameters):
    fixed_costs: dict[str, NonNegative]


def fixed_year_cost(project: Project) -> float:
    """The sum for the farm and a year. A positive parent stands in place of its parts."""
    if project.config.fixed_costs is None:
        return 0
    data, source = project.mapping("project/config", project.config.fixed_costs, "fixed_costs")
    project.summary.unknown_keys(project.short(source), (key for key in data if key not in (*_KEYS, "units")))
    known = {key: value for key, value in data.items() if key in _KEYS}
    amounts = parse(_Amounts, {"fixed_costs": known}, source=source).fixed_costs
    factors = {"$/kw/yr": 1000 * project.config.project_capacity, "$/yr": 1}
    if (units := str(data.get("units", "$/kw/yr")).lower()) not in factors:
        raise InputError(f"{source}: units={shorten(data['units'])} must be $/kW/yr or $/yr")

    def total(key: str, is_replaced: bool) -> float:
        own = amounts.get(key, 0)
        if own and is_replaced:
            project.summary.add(Fate.LEFT_OUT, "Fixed costs whose parent is given, as in WOMBAT", key)
        parts = sum(total(part, is_replaced or own > 0) for part in _PARTS.get(key, ()))
        return own or parts

    return total(_ROOT, False) * factors[units]
