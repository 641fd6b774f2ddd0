"""The names and loaders of `pymoo`."""

from typing import Any

from moo_owf.core.errors import InputError
from moo_owf.core.schema import Parameters, Real, parse
from moo_owf.problems.definition import Derive, ProblemDefinition, ProblemType
from moo_owf.search.classes import NamedClass


class _Point(Parameters):
    x: tuple[Real, ...] | dict[str, Any]


def _parse_decision(instance: NamedClass, raw: Any, key: str) -> Any:
    """The problem checks the variables themselves, as only it knows them."""
    return parse(_Point, raw, key).x


def _problem() -> ProblemType:
    from moo_owf.problems.plain.problem import PlainProblem

    return PlainProblem


def _derive() -> Derive:
    raise InputError("problem=pymoo takes no farm; its data go into problem.options")


PLAIN = ProblemDefinition(
    name="pymoo",
    title="A pymoo problem",
    package="plain",
    default_instance=None,
    instance_type=NamedClass,
    parse_decision=_parse_decision,
    load_problem=_problem,
    load_derive=_derive,
    load_figures=tuple,
    load_tables=tuple,
)
