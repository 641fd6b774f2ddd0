from moo_owf.problems.definition import ProblemDefinition
from moo_owf.problems.strategy.instance import StrategyInstance, parse_decision

STRATEGY = ProblemDefinition(
    name="strategy",
    title="Maintenance strategy",
    package="strategy",
    default_instance="north_sea",
    instance_type=StrategyInstance,
    parse_decision=parse_decision,
    problem_class="StrategyProblem",
)
