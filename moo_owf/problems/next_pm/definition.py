from moo_owf.problems.definition import Algorithm, ProblemDefinition
from moo_owf.problems.next_pm.instance import NextPMInstance, parse_decision
from moo_owf.search.settings import ExactSettings

NEXT_PM = ProblemDefinition(
    name="next_pm",
    title="Next preventive maintenance",
    package="next_pm",
    default_instance="four_components",
    instance_type=NextPMInstance,
    parse_decision=parse_decision,
    problem_class="NextPMProblem",
    own_algorithms={"exact": Algorithm(ExactSettings, "moo_owf.problems.next_pm.exact:solve")},
    path_fields=("fleet",),
)
