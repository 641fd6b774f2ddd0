"""From a brief to a plan: the models propose, the joint search tunes, and the simulator judges."""

from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr

from moo_owf.core.control import Control, Stopped
from moo_owf.core.estimates import Estimate, estimate
from moo_owf.core.policy import Calendar, DatedOrders, Policy, RunToFailure
from moo_owf.core.version import VERSION
from moo_owf.core.workers import Workers
from moo_owf.jobs.job import Job
from moo_owf.planning import contest, wording
from moo_owf.planning.brief import Brief
from moo_owf.planning.kit import Sizing, kit_of, sized_for
from moo_owf.planning.plan import (
    CURRENT,
    JOINT,
    KIT,
    MODELS,
    POLICIES,
    RUN_TO_FAILURE,
    Forecast,
    FrontPoint,
    Kit,
    Plan,
    PolicyResult,
)
from moo_owf.planning.sensitivity import sensitivity
from moo_owf.planning.work import coming_work, work_remarks
from moo_owf.problems.logistics.report.answer import assumptions
from moo_owf.problems.logistics.report.measures import doubts, paired_saving
from moo_owf.problems.logistics.report.wording import changes
from moo_owf.results.answer import Answer, answer_of
from moo_owf.results.dataset import ERROR_SUFFIX, decision_of, stored
from moo_owf.simulation.decision import Decision, current_decision
from moo_owf.simulation.simulator import Simulator

Solve = Callable[[str, Job], xr.Dataset]  # called with the name of a problem, and its job
_FRONT_VALUES = ("cost", "production_loss", "profit_loss", "availability", "saving")


def make_plan(brief: Brief, solve: Solve, control: Control) -> Plan:
    """Solve every problem that the farm supports, and judge their answers.

    Parameters
    ----------
    brief
        The farm and its jobs.
    solve
        Returns a job's result, perhaps from an earlier run. If it raises, that problem gets a reason and the others
        go on; only `Stopped` ends the plan.
    control
        Receives the progress of the simulations between the jobs.

    Returns
    -------
    The plan. It depends on the farm and the seed alone, unless a solver ran into its time limit.
    """
    return _Planner(brief, solve, control).run()


class _Planner:
    def __init__(self, brief: Brief, solve: Solve, control: Control) -> None:
        self.brief, self.farm, self.seed = brief, brief.farm, brief.settings.seed
        self.solve, self.control = solve, control
        self.reasons = dict(brief.reasons)
        self.answers: dict[str, Answer] = {}
        self.notes: dict[str, list[str]] = {}

    def run(self) -> Plan:
        for name in MODELS:
            self._attempt(name)
        findings = self._judged() if JOINT in self.brief.jobs else self._unjudged()
        return Plan(
            farm=self.farm.site.name or "",
            currency=self.farm.description.currency,
            seed=self.seed,
            warnings=tuple(map(self.farm.without_folder, self.farm.warnings)),
            data=tuple(wording.sources(self.farm)),
            version=VERSION,
            **findings,
        )

    def _attempt(self, name: str, fields: Mapping[str, Any] | None = None) -> xr.Dataset | None:
        if name not in self.brief.jobs:
            return None
        try:
            job = self.brief.job(name, fields) if fields else self.brief.jobs[name]
            result = self.solve(name, job)
        except Stopped:
            raise
        except Exception as error:
            self.reasons[name] = self.brief.reason(error)
            self.control.say(f"{name} has no answer, and the others go on. {self.reasons[name]}")
            return None
        if answer := answer_of(result):
            self.answers[name] = answer
        shared = (*self.farm.files_read, *map(self.farm.without_folder, self.farm.warnings))
        self.notes[name] = [note for note in stored(result, "notes") if note not in shared]
        return result

    def _unjudged(self) -> dict[str, Any]:
        """Without the simulator, the models' own answers are all that there is."""
        lack = f"It cannot be simulated. {self.reasons[JOINT]}"
        policies = tuple(
            PolicyResult(
                name=name,
                instruction=" ".join(self.answers[name].instructions) if name in self.answers else "",
                reason=self.reasons.get(name, lack),
                forecast=self._forecast(name, {}),
                notes=tuple(self.notes.get(name, ())),
            )
            for name in POLICIES
        )
        summary = (
            "There is no recommendation, because the farm file lacks what the simulator needs to judge the models.",
            self.reasons[JOINT],
            "Each model's own answer follows. Their forecasts do not compare with each other.",
        )
        return {"recommended": None, "lifetimes": 0, "policies": policies, "summary": summary, "kit": self._kit(None)}

    def _judged(self) -> dict[str, Any]:
        instance, lifetimes, control = self.brief.jobs[JOINT].instance, self.brief.lifetimes, self.control
        simulator = Simulator(instance, Workers(self.brief.settings.n_jobs or -1), control)
        decisions = self._proposed(simulator)
        joint = self._joint_search(decisions)
        if joint is not None:
            decisions[JOINT] = Decision.model_validate_json(joint["featured_decision"].item())

        on_choice = contest.race(
            simulator, decisions, self.seed, contest.choice_lifetimes(lifetimes), control, "choosing"
        )
        played = contest.play(simulator, decisions, self.seed, range(lifetimes), control, "fresh lifetimes")
        winner = contest.choose(on_choice, played)
        decision = decisions[winner]
        cases = tuple(sensitivity(simulator, decisions, played, winner, self.seed, control))
        results = {name: self._result(name, decisions, played) for name in POLICIES}
        return {
            "recommended": winner,
            "lifetimes": lifetimes,
            "policies": tuple(results.values()),
            "summary": tuple(wording.summary(results[winner], results[CURRENT], cases, lifetimes, instance.currency)),
            "instructions": tuple(change.instruction for change in changes(instance, decision)),
            "saving_interval": wording.interval(paired_saving(played[winner], played[CURRENT]), lifetimes),
            "sensitivity": cases,
            "front": () if joint is None else _front(simulator, joint),
            "work": tuple(coming_work(instance, decision, self.farm.site, self.seed)),
            "work_remarks": tuple(work_remarks(instance, decision)),
            "kit": self._kit(decision),
            "assumptions": (*wording.method(instance, lifetimes), *assumptions(instance, searched=True)),
        }

    def _joint_search(self, decisions: Mapping[str, Decision]) -> xr.Dataset | None:
        policies = dict.fromkeys(each.policy for each in decisions.values() if each.policy)
        return self._attempt(JOINT, {"starts": [{"policy": policy.model_dump(mode="json")} for policy in policies]})

    def _proposed(self, simulator: Simulator) -> dict[str, Decision]:
        """Current practice, and the same fleet and crew under each policy that it can follow."""
        current = current_decision(simulator.instance)
        policies: dict[str, Policy] = {RUN_TO_FAILURE: RunToFailure()}
        policies.update({name: answer.proposal.policy for name, answer in self.answers.items() if answer.proposal})
        decisions, afterwards = {CURRENT: current}, policies.get("arp")
        for name, policy in policies.items():
            if error_message := simulator.error_message(current.playing(policy)):
                self.reasons[name] = f"Today's fleet and crew cannot follow its policy: {error_message}."
                continue
            decisions[name] = current.playing(policy)
            if isinstance(policy, DatedOrders) and isinstance(afterwards, Calendar):
                continued = current.playing(policy.model_copy(update={"then": afterwards}))
                decisions[name] = contest.cheaper(simulator, continued, decisions[name], self.seed)
        return decisions

    def _result(self, name: str, decisions: Mapping[str, Decision], played: contest.Played) -> PolicyResult:
        if name not in played:
            return PolicyResult(name=name, reason=self.reasons.get(name, "Its answer cannot be stated as a policy."))
        lifetimes = played[name]
        estimates = {key: estimate(sample) for key, sample in lifetimes.yearly().items()}
        saving = paired_saving(lifetimes, played[CURRENT])
        instructions = [change.instruction for change in changes(lifetimes.instance, decisions[name])]
        return PolicyResult(
            name=name,
            instruction=" ".join(instructions) or _UNCHANGED.get(name, _UNCHANGED[RUN_TO_FAILURE]),
            values={key: each.mean for key, each in estimates.items()},
            standard_errors={key: each.standard_error for key, each in estimates.items()},
            saving=saving.mean,
            saving_standard_error=saving.standard_error,
            forecast=self._forecast(name, played),
            notes=(*doubts(lifetimes), *(self.notes.get(name, ()) if name in MODELS else ())),
            decision=decisions[name].model_dump(mode="json"),
        )

    def _forecast(self, name: str, played: contest.Played) -> Forecast | None:
        proposal = self.answers[name].proposal if name in self.answers else None
        if proposal is None:
            return None
        simulated: Estimate | None = paired_saving(played[name], played[RUN_TO_FAILURE]) if played else None
        return Forecast(
            components=proposal.components,
            cost=proposal.cost,
            saving=proposal.run_to_failure_cost - proposal.cost,
            simulated_saving=simulated and simulated.mean,
            simulated_saving_standard_error=simulated and simulated.standard_error,
        )

    def _kit(self, decision: Decision | None) -> Kit:
        jobs, sizing = self.brief.jobs, Sizing({}, ())
        if decision and KIT in jobs:
            sizing = sized_for(self.farm, jobs[KIT].instance, jobs[JOINT].instance, decision)
        result = self._attempt(KIT, sizing.fields)
        return Kit(reason=self.reasons[KIT]) if result is None else kit_of(result, sizing)


_UNCHANGED = {
    CURRENT: "Keep the farm file's fleet, crew, charters and replacement ages.",
    RUN_TO_FAILURE: "Replace nothing before it fails, as today.",
    JOINT: "Keep current practice.",
}


def _front(simulator: Simulator, joint: xr.Dataset) -> tuple[FrontPoint, ...]:
    """The joint search has reported its front on the plan's own fresh lifetimes."""
    points = []
    for row in range(joint.sizes["solution"]):
        decision = decision_of(joint, row)
        points.append(
            FrontPoint(
                instructions=tuple(each.instruction for each in changes(simulator.instance, Decision(**decision))),
                values={name: float(joint[name][row]) for name in _FRONT_VALUES},
                standard_errors={name: float(joint[name + ERROR_SUFFIX][row]) for name in _FRONT_VALUES},
                decision=decision,
            )
        )
    return tuple(points)
