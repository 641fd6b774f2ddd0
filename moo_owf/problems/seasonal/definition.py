from functools import partial
from typing import Literal

from moo_owf.problems.definition import Algorithm, ProblemDefinition
from moo_owf.problems.seasonal.decision import parse_ages, parse_blocks, parse_modified_blocks
from moo_owf.problems.seasonal.instance import SeasonalInstance
from moo_owf.search.settings import AlgorithmSettings, ExactSettings


class SequentialSettings(AlgorithmSettings):
    order: Literal["SF", "SR", "SC", "best"] = "best"


_EXACT = Algorithm(ExactSettings, "moo_owf.problems.seasonal.exact:exact")
_SEQUENTIAL = Algorithm(SequentialSettings, "moo_owf.problems.seasonal.sequential:sequential")
_seasonal = partial(ProblemDefinition, package="seasonal", default_instance="single", instance_type=SeasonalInstance)

BRP = _seasonal(
    name="brp",
    title="Block replacement",
    parse_decision=parse_blocks,
    problem_class="BlockProblem",
    own_algorithms={"exact": _EXACT, "sequential": _SEQUENTIAL},
)
ARP = _seasonal(
    name="arp",
    title="Age replacement",
    parse_decision=parse_ages,
    problem_class="AgeProblem",
    own_algorithms={"exact": _EXACT},
)
MBRP = _seasonal(
    name="mbrp",
    title="Modified block replacement",
    parse_decision=parse_modified_blocks,
    problem_class="ModifiedBlockProblem",
    own_algorithms={"exact": _EXACT, "sequential": _SEQUENTIAL},
)
