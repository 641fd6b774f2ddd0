"""The problems by name. A new problem is registered here."""

from collections.abc import Callable

from moo_owf.core.errors import InputError, suggest
from moo_owf.problems.definition import ProblemDefinition


def _strategy() -> ProblemDefinition:
    from moo_owf.problems.strategy.definition import STRATEGY

    return STRATEGY


def _brp() -> ProblemDefinition:
    from moo_owf.problems.seasonal.definition import BRP

    return BRP


def _arp() -> ProblemDefinition:
    from moo_owf.problems.seasonal.definition import ARP

    return ARP


def _mbrp() -> ProblemDefinition:
    from moo_owf.problems.seasonal.definition import MBRP

    return MBRP


def _routes() -> ProblemDefinition:
    from moo_owf.problems.routes.definition import ROUTES

    return ROUTES


def _next_pm() -> ProblemDefinition:
    from moo_owf.problems.next_pm.definition import NEXT_PM

    return NEXT_PM


def _repair_kit() -> ProblemDefinition:
    from moo_owf.problems.repair_kit.definition import REPAIR_KIT

    return REPAIR_KIT


def _logistics() -> ProblemDefinition:
    from moo_owf.problems.logistics.definition import LOGISTICS

    return LOGISTICS


OWN_PROBLEM = "pymoo"  # a class of the user's, beside the bundled problems
PROBLEMS: dict[str, Callable[[], ProblemDefinition]] = {
    "strategy": _strategy,
    "brp": _brp,
    "arp": _arp,
    "mbrp": _mbrp,
    "routes": _routes,
    "next_pm": _next_pm,
    "repair_kit": _repair_kit,
    "logistics": _logistics,
}


def find_problem(name: str) -> ProblemDefinition:
    """The definition of the problem that `+problem=NAME` chooses. Only that problem's modules are imported."""
    if name == OWN_PROBLEM:
        from moo_owf.problems.plain.definition import PLAIN

        return PLAIN
    if name not in PROBLEMS:
        raise InputError(f"problem={name!r} is not a problem. {suggest(str(name), [*PROBLEMS, OWN_PROBLEM])}")
    return PROBLEMS[name]()
