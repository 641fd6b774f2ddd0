"""A run's best solution in a planner's words, and as a policy that the simulator can play."""

import xarray as xr

from moo_owf.core.policy import Policy
from moo_owf.core.schema import Parameters


class Proposal(Parameters):
    """A model's answer for the whole farm, with what the model itself expects of it.

    Both costs are for the farm and a year, in the currency itself. They cover the replacements and failures of
    `components` only, with the revenue that those lose.
    """

    policy: Policy
    components: tuple[str, ...]
    cost: float
    run_to_failure_cost: float


class Answer(Parameters):
    """What a report and the terminal open with. Texts are whole sentences, free of a paper's symbols."""

    subject: str  # the farm's name, or "" for an instance without one
    instructions: tuple[str, ...]  # what to do, with dates, units and turbine names; the first can stand alone
    comparison: str  # what that saves against a baseline which can be carried out
    scope: str  # whether the figures are for one turbine or the farm, for which components and from when
    assumptions: tuple[str, ...]
    proposal: Proposal | None = None  # only for an instance that was derived from a farm


def answer_of(result: xr.Dataset) -> Answer | None:
    """The answer that a result holds. Results of format 1, and some of stopped runs, have none."""
    return Answer.model_validate_json(result.attrs["answer"]) if "answer" in result.attrs else None


def title_of(result: xr.Dataset) -> str:
    """The problem's title, with the farm's name if the result has one."""
    answer = answer_of(result)
    return f"{result.attrs['title']}: {answer.subject}" if answer and answer.subject else result.attrs["title"]
