"""The solver behind each name of `algorithm=`, which depends on whether the instance has campaigns."""

from dataclasses import replace

from moo_owf.core.errors import InputError
from moo_owf.problems.routes.problem.campaigns import CampaignProblem
from moo_owf.problems.routes.problem.schedules import RoutesProblem
from moo_owf.problems.routes.solvers import campaign_exact, campaign_thinning
from moo_owf.problems.routes.solvers.exact import exact
from moo_owf.problems.routes.solvers.local import local_search
from moo_owf.problems.routes.solvers.miqlp import miqlp
from moo_owf.problems.routes.solvers.remove_reduce import remove_reduce
from moo_owf.problems.routes.solvers.settings import MiqlpSettings, RemoveReduceSettings
from moo_owf.search.local import local_search as iterated_descent
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings, LocalSearchSettings

AnyProblem = RoutesProblem | CampaignProblem


def solve_exactly(problem: AnyProblem, settings: ExactSettings) -> Outcome:
    """The branch and bound of exact.py, or for campaigns the integer programme."""
    if isinstance(problem, RoutesProblem):
        return _with_claim(exact(problem, settings))
    return _with_claim(campaign_exact.exact(problem, settings))


def solve_miqlp(problem: AnyProblem, settings: MiqlpSettings) -> Outcome:
    """The programme of the thesis. An InputError refuses campaigns, which it does not model."""
    if isinstance(problem, CampaignProblem):
        raise InputError(
            "algorithm=miqlp is the model of Tjøm's thesis, which knows no repairs, charters or vessel days, and this "
            "instance has campaigns. Use algorithm=exact, or put routes: {conventions: paper} into the farm file"
        )
    return _with_claim(miqlp(problem, settings))


def search_locally(problem: AnyProblem, settings: LocalSearchSettings) -> Outcome:
    """The annealing of local.py, or for campaigns repeated descents over the problem's neighbours."""
    if isinstance(problem, RoutesProblem):
        return local_search(problem, settings)
    return iterated_descent(problem, settings)


def thin_out(problem: AnyProblem, settings: RemoveReduceSettings) -> Outcome:
    """The heuristic of the thesis, which for campaigns starts from a plan that fits into the vessels' days."""
    if isinstance(problem, RoutesProblem):
        return remove_reduce(problem, settings)
    return campaign_thinning.remove_reduce(problem, settings)


def _with_claim(outcome: Outcome) -> Outcome:
    claim = "Proven optimal for the model's expected profit, among plans on the instance's routes and periods."
    return replace(outcome, proof=claim) if outcome.proven else outcome
