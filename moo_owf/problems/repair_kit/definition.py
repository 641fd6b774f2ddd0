from typing import Annotated, Literal

from pydantic import Field

from moo_owf.problems.definition import Algorithm, ProblemDefinition
from moo_owf.problems.repair_kit.instance import RepairKitInstance, parse_decision
from moo_owf.schema import Count, Positive
from moo_owf.search.settings import ExactSettings

Decomposition = Literal["period", "turbine", "scenario"]


class FixAndOptimizeSettings(ExactSettings):
    decompositions: Annotated[tuple[Decomposition, ...], Field(min_length=1)] = ("period", "turbine", "scenario")
    patience: Count = 30  # subproblems in a row without a gain
    subproblem_seconds: Positive = 5


REPAIR_KIT = ProblemDefinition(
    name="repair_kit",
    title="Repair kit",
    package="repair_kit",
    default_instance="paper",
    instance_type=RepairKitInstance,
    parse_decision=parse_decision,
    problem_class="RepairKitProblem",
    own_algorithms={
        "exact": Algorithm(ExactSettings, "moo_owf.problems.repair_kit.exact:exact"),
        "fix_and_optimize": Algorithm(
            FixAndOptimizeSettings, "moo_owf.problems.repair_kit.fix_and_optimize:fix_and_optimize"
        ),
    },
)
