"""Any pymoo algorithm, driven a generation at a time so that it can stop, keep to a budget and resume."""

import time
from typing import Any

import numpy as np
from pymoo.core.population import Population

from moo_owf.core.control import Stopped
from moo_owf.core.errors import InputError
from moo_owf.core.streams import Stream, generator
from moo_owf.core.wording import counted, listed
from moo_owf.results.front import non_dominated
from moo_owf.search.algorithms import algorithm_class, make_algorithm
from moo_owf.search.checkpoint import Generation, SearchState
from moo_owf.search.history import history_dataset, is_kept
from moo_owf.search.local import Candidate, descend
from moo_owf.search.operators import GeneRepair
from moo_owf.search.outcome import Outcome
from moo_owf.search.problem import MaintenanceProblem
from moo_owf.search.settings import PYMOO_CLASSES, RESUME_EXACTLY, OwnAlgorithmSettings, PopulationSettings

_CHECKPOINT_SECONDS = 1.0
# A small space can be used up before a budget is. This many generations in a row without new work then end the search.
_IDLE_GENERATIONS = 10


def nsga2(problem: MaintenanceProblem, settings: PopulationSettings) -> Outcome:
    """`evolve` with NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""
    return evolve(problem, settings, "nsga2")


def ga(problem: MaintenanceProblem, settings: PopulationSettings) -> Outcome:
    """`evolve` with pymoo's elitist genetic algorithm."""
    return evolve(problem, settings, "ga")


def evolve(problem: MaintenanceProblem, settings: PopulationSettings, name: str) -> Outcome:
    """Run a pymoo algorithm on the problem's objectives.

    Parameters
    ----------
    problem
        The problem, with its seed, control and checkpoints.
    settings
        The size and length of the search. With one objective, it ends with a descent if `closing_search`.
    name
        A key of `PYMOO_CLASSES`, unless the settings name a class.

    Returns
    -------
    Of the least violating rows at the end, the decisions that no other dominates; and the history of the search.
    """
    is_own = isinstance(settings, OwnAlgorithmSettings)
    source = settings.source if isinstance(settings, OwnAlgorithmSettings) else PYMOO_CLASSES[name]
    algorithm, operators = make_algorithm(source, problem, settings)
    search = _Search(problem, algorithm, algorithm_class(source).__name__, exact=name in RESUME_EXACTLY)
    if is_own and problem.tuned:
        taken = f"the problem's {settings.operators} {listed(operators)}" if operators else "only its own operators"
        search.notes.append(f"{search.title} used {taken}.")
    state = search.run(settings)
    genes, objectives, violation = search.best(state)
    if problem.n_obj == 1 and settings.closing_search and problem.tuned:
        problem.control.progress("closing search", 0, 1)
        rng = generator(problem.seed, Stream.CLOSING_SEARCH, state.generation)
        genes = descend(problem, Candidate(violation, objectives[0, 0], genes[0]), rng, settings).genes[None]
    decisions = [problem.decode(row) for row in genes]
    return Outcome(decisions, notes=search.notes, details=history_dataset(problem, state.history))


class _Search:
    """Asks the algorithm for candidates, has them scored, and keeps its population as plain data."""

    def __init__(self, problem: MaintenanceProblem, algorithm: Any, title: str, exact: bool) -> None:
        self.problem, self.algorithm, self.title, self.exact = problem, algorithm, title, exact
        self.notes: list[str] = []
        self._is_repaired = isinstance(getattr(getattr(algorithm, "mating", None), "repair", None), GeneRepair)
        self._optimum: np.ndarray | None = None  # the rows of the state that the algorithm itself calls best

    def run(self, settings: PopulationSettings) -> SearchState:
        """The state at the end of the search. Raises `Stopped` if the first generation is not completed."""
        checkpoints = self.problem.context.checkpoints
        state = checkpoints.load() if checkpoints else None
        if state:
            self._restore(state)
        saved_at, reason = -np.inf, ""
        while not state or not (reason := self._reason_to_end(state, settings)):
            self._show_progress(state.generation if state else 0, settings)
            try:
                state = self._advance(state)
            except Stopped:
                if not state:
                    raise
                reason = "stopped"
                break
            if checkpoints and time.monotonic() - saved_at > _CHECKPOINT_SECONDS:
                checkpoints.save(state)
                saved_at = time.monotonic()
        if checkpoints:
            checkpoints.save(state)
        if reason != "complete":
            planned = f" of {settings.generations}" if settings.generations else ""
            why = "" if reason == "stopped" else f", because {reason}"
            self.notes.append(f"The search ended after {state.generation}{planned} generations{why}.")
        return state

    def best(self, state: SearchState) -> tuple[np.ndarray, np.ndarray, float]:
        """The genes and objectives of the least violating rows that no other dominates, and their violation."""
        objectives, violations = np.array(state.objectives), np.array(state.violations)
        # An algorithm may keep only part of its front as its answer. On a plain problem that is pymoo's result.
        rows = np.arange(len(violations)) if self.problem.tuned or self._optimum is None else self._optimum
        rows = rows[_best_rows(objectives[rows], violations[rows])]
        return self._genes(state)[rows], objectives[rows], float(violations[rows[0]])

    def _reason_to_end(self, state: SearchState, settings: PopulationSettings) -> str:
        if settings.is_reached(state.generation, self.problem):
            return "complete"
        if self.problem.control.should_stop():
            return "stopped"
        if self.algorithm.termination.force_termination:
            return f"{self.title} had converged or found no new candidates"
        spent = [settings.share_spent(each) for each in state.history[-_IDLE_GENERATIONS - 1 :]]
        if not settings.generations and len(spent) > _IDLE_GENERATIONS and spent[0] == spent[-1]:
            return "it found no new candidates to spend the rest of its budget on"
        return ""

    def _show_progress(self, done: int, settings: PopulationSettings) -> None:
        problem, share = self.problem, settings.share_spent(self.problem)
        if settings.generations:
            share = max(share, problem.work_until(done) / problem.work_until(settings.generations))
            problem.control.progress("generations", done, settings.generations, share)
        else:
            problem.control.progress("per cent of the budget", 100 * share, 100)

    def _advance(self, state: SearchState | None) -> SearchState:
        problem, algorithm = self.problem, self.algorithm
        generation = state.generation + 1 if state else 1
        is_rescored = problem.enter_generation(generation)
        problem.meet_rivals(*self._least_violating(state))
        stale = self._members() if is_rescored else []
        # Some algorithms ask for one candidate at a time, and say themselves when a generation is over.
        iteration = algorithm.n_iter or 1
        while (algorithm.n_iter or 1) == iteration:
            offspring = algorithm.ask()
            self._score(stale, offspring)
            algorithm.tell(infills=offspring)
            stale = []
            if offspring is None and problem.tuned and hasattr(algorithm, "mating"):
                algorithm.termination.force_termination = False  # the next attempts may find some again
            if algorithm.termination.force_termination:
                break
        return self._state_after(state, generation, is_rescored)

    def _members(self) -> list[Any]:
        """The population, and any best rows that the algorithm keeps outside it."""
        members = list(self.algorithm.pop)
        known = set(map(id, members))
        optimum = () if self.algorithm.opt is None else self.algorithm.opt
        return members + [each for each in optimum if id(each) not in known]

    def _score(self, stale: list[Any], offspring: Any) -> None:
        """Score the offspring, together with the `stale` members, whose scores came from another sample."""
        stale = list({id(each): each for each in stale}.values())
        for member in stale:
            member.evaluated, member.CV = set(), None
        new = [] if offspring is None else list(offspring) if isinstance(offspring, np.ndarray) else [offspring]
        if stale or new:
            batch = Population([*stale, *new])
            self.algorithm.evaluator.eval(self.problem, batch, algorithm=self.algorithm)
            for member in batch:
                member.set("score", member.F.copy())  # CMA-ES overwrites the F of an infeasible row

    def _state_after(self, state: SearchState | None, generation: int, is_rescored: bool) -> SearchState:
        problem, members = self.problem, self._members()
        rows = np.array([each.X for each in members])
        genes = (rows if self._is_repaired else problem.admit(rows)).astype(float)
        objectives = np.array([each.data.get("score", each.F) for each in members])
        violations = np.array([each.CV[0] for each in members], dtype=float)
        optimum = set(map(id, () if self.algorithm.opt is None else self.algorithm.opt))
        self._optimum = np.flatnonzero([id(each) in optimum for each in members]) if optimum else None
        best = _best_rows(objectives, violations)
        front, first_rows = np.unique(objectives[best], axis=0, return_index=True)
        record = Generation(
            front=front.tolist(),
            rescored=is_rescored,
            evaluations=problem.evaluations,
            simulations=problem.simulations,
            feasible=bool(violations.min() == 0),
            genes=genes[best[first_rows]].tolist() if problem.simulated and is_kept(generation) else None,
        )
        return SearchState.model_construct(
            generation=generation,
            genes=genes.tolist(),
            objectives=objectives.tolist(),
            violations=violations.tolist(),
            rank=[float(each.get("rank") or 0) for each in members],
            crowding=[float(each.get("crowding") or 0) for each in members],
            generator=self.algorithm.random_state.bit_generator.state,
            history=[*(state.history if state else ()), record],
            genes_format=problem.genes_format,
        )

    def _restore(self, state: SearchState) -> None:
        problem, algorithm, size = self.problem, self.algorithm, len(state.rank)
        try:
            genes = np.array(state.genes)
            if len(state.history) != state.generation or not np.array_equal(genes, problem.admit(genes)):
                raise ValueError("its population does not fit the problem")
            violations = np.array(state.violations).reshape(size, 1)
            population = Population.new(
                X=genes.reshape(size, problem.n_var),
                F=np.array(state.objectives).reshape(size, problem.n_obj),
                G=violations[:, : problem.n_ieq_constr],
                CV=violations,
                rank=np.array(state.rank),
                crowding=np.array(state.crowding).reshape(size),
            )
            algorithm.random_state.bit_generator.state = state.generator
        except (ValueError, TypeError, KeyError, OverflowError) as error:
            raise InputError(f"the checkpoint is damaged: {error}") from None
        if self.exact:
            algorithm.pop, algorithm.is_initialized, algorithm.start_time = population, True, time.time()
        else:
            # The algorithm starts anew, with the stored population in place of its first sample.
            first = algorithm.ask()
            if len(population) > len(first):
                population = population[np.lexsort((population.get("F")[:, 0], violations[:, 0]))[: len(first)]]
            if isinstance(first[0].X, dict):  # mixed variables
                population.set("X", [problem.decode(member.X) for member in population])
            algorithm.tell(infills=population)
            self.notes.append(
                f"{self.title} cannot resume exactly: it went on from its population after "
                f"{counted(state.generation, 'generation')}, so an uninterrupted run may end elsewhere."
            )
        algorithm.n_iter = state.generation + 1
        problem.enter_generation(state.generation)
        problem.evaluations, problem.simulations = state.history[-1].evaluations, state.history[-1].simulations
        algorithm.evaluator.n_eval = problem.evaluations
        problem.control.say(f"Continuing after generation {state.generation}.")

    def _genes(self, state: SearchState) -> np.ndarray:
        return np.array(state.genes).astype(self.problem.vtype)

    def _least_violating(self, state: SearchState | None) -> tuple[np.ndarray, np.ndarray]:
        if state is None:
            return np.empty((0, self.problem.n_var), self.problem.vtype), np.empty((0, self.problem.n_obj))
        rows = np.array(state.violations) == min(state.violations)
        return self._genes(state)[rows], np.array(state.objectives)[rows]


def _best_rows(objectives: np.ndarray, violations: np.ndarray) -> np.ndarray:
    """The rows that no other dominates, among the least violating."""
    rows = np.flatnonzero(violations == violations.min())
    return rows[non_dominated(objectives[rows])]
