"""The problems by name. A new problem is registered here."""

from pkgutil import resolve_name

from moo_owf.errors import InputError, suggest
from moo_owf.problems.definition import ProblemDefinition

PROBLEMS = {
    "strategy": "moo_owf.problems.strategy.definition:STRATEGY",
    "brp": "moo_owf.problems.seasonal.definition:BRP",
    "arp": "moo_owf.problems.seasonal.definition:ARP",
    "mbrp": "moo_owf.problems.seasonal.definition:MBRP",
    "routes": "moo_owf.problems.routes.definition:ROUTES",
    "next_pm": "moo_owf.problems.next_pm.definition:NEXT_PM",
    "repair_kit": "moo_owf.problems.repair_kit.definition:REPAIR_KIT",
}


def find_problem(name: str) -> ProblemDefinition:
    if name not in PROBLEMS:
        raise InputError(f"problem={name!r} is not a problem. {suggest(str(name), PROBLEMS)}")
    return resolve_name(PROBLEMS[name])
