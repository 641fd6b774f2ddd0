"""From an algorithm's name or a user's class to a pymoo algorithm that is ready for one problem."""

import copy
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm, LoopwiseAlgorithm
from pymoo.core.mating import Mating
from pymoo.core.repair import NoRepair
from pymoo.core.termination import NoTermination
from pymoo.operators.sampling.lhs import LatinHypercubeSampling
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination

from moo_owf.core.errors import InputError
from moo_owf.search import classes
from moo_owf.search.operators import GeneRepair, paper_operators
from moo_owf.search.problem import MaintenanceProblem
from moo_owf.search.settings import PopulationSettings

# pymoo tries 100 times for unseen offspring, which takes seconds once a small space is used up.
_MATING_ATTEMPTS = 8
_LARGEST_CMA_SEED = 2**32 - 1
_LENGTHS = (tuple, MaximumGenerationTermination, MaximumFunctionCallTermination)


def algorithm_class(source: Any) -> type:
    """The pymoo class that a dotted path, a class or an object stands for."""
    return classes.find_class(source, Algorithm, "algorithm.class")


def is_for_one_objective(kind: type) -> bool:
    """Whether the class is, or extends, one of pymoo's single-objective algorithms."""
    modules = [each.__module__ for each in kind.__mro__]
    return not any(each.startswith("pymoo.algorithms.moo") for each in modules) and any(
        each.startswith("pymoo.algorithms.soo") for each in modules
    )


def make_algorithm(source: Any, problem: MaintenanceProblem, settings: PopulationSettings) -> tuple[Any, list[str]]:
    """An algorithm that is set up for the problem, with the run's seed and length.

    Parameters
    ----------
    source
        A dotted path, a class, or an object, which is left unchanged.
    problem, settings
        The problem's operators take the place of those that pymoo supplies by default, and never of the user's.

    Returns
    -------
    The algorithm, and the names of the problem's operators that it took.
    """
    kind = algorithm_class(source)
    original = source if classes.is_object(source) else _built(kind, problem.n_obj, settings)
    if original.problem is not None:
        raise InputError(f"algorithm: this {kind.__name__} has been set up or run already; give a new one")
    if original is source and (original.seed is not None or isinstance(original.termination, _LENGTHS)):
        raise InputError(
            f"algorithm: this {kind.__name__} has a seed or a termination of its own. Give seed, and "
            "algorithm.generations, .evaluations or .time_limit, to the run instead."
        )
    # pymoo's default operators are shared by all objects of a class, and some keep state.
    algorithm = copy.deepcopy(original)
    taken = _give_operators(algorithm, _default_operators(original), problem, settings)
    if problem.tuned and _is_generational(algorithm):
        algorithm.mating.n_max_iterations = _MATING_ATTEMPTS
        if algorithm.n_offsprings == algorithm.pop_size and "n_offsprings" not in settings.options:
            algorithm.n_offsprings = math.ceil(problem.offspring_share * algorithm.pop_size)
    try:
        algorithm.setup(problem, termination=_termination(settings), seed=problem.seed)
    except Exception as error:
        raise InputError(f"algorithm: {kind.__name__} cannot take this problem: {error}") from error
    _mend(algorithm, problem)
    return algorithm, taken


def reference_directions(objectives: int, most: int) -> np.ndarray:
    """The finest even grid on the simplex (Das and Dennis, 1998) that has at most `most` points."""
    from pymoo.util.ref_dirs import get_reference_directions

    if most < objectives:
        raise InputError(f"algorithm.pop_size={most}: must be at least the number of objectives, {objectives}")
    partitions = 1
    while objectives > 1 and math.comb(partitions + objectives, objectives - 1) <= most:
        partitions += 1
    return get_reference_directions("das-dennis", objectives, n_partitions=partitions)


def _built(kind: type, objectives: int, settings: PopulationSettings) -> Any:
    keywords = dict(settings.options)
    for key in keywords.keys() & {"pop_size", "seed", "termination"}:
        own = {"pop_size": "algorithm.pop_size", "seed": "seed", "termination": "algorithm.generations"}[key]
        raise InputError(f"algorithm.options.{key}: set {own} instead")
    if "ref_dirs" in classes.keywords_of(kind):
        given = keywords.get("ref_dirs")
        keywords["ref_dirs"] = reference_directions(objectives, settings.pop_size) if given is None else np.array(given)
    # A class that takes directions and no size has one member for each.
    sizes = (names for _, names in classes.constructors(kind) if names.keys() & {"pop_size", "ref_dirs"})
    if "pop_size" in next(sizes, ()):
        keywords["pop_size"] = settings.pop_size
    passed_on: set[str] = set()
    if _extends(kind, "DE"):
        from pymoo.algorithms.soo.nonconvex.de import Variant

        passed_on = classes.keywords_of(Variant)
    return classes.build(kind, keywords, "algorithm", passed_on)


def _extends(kind: type, name: str) -> bool:
    """By name, because importing a class only to ask would cost a run up to a second."""
    return any(each.__name__ == name and each.__module__.startswith("pymoo.") for each in kind.__mro__)


def _is_generational(algorithm: Any) -> bool:
    return isinstance(getattr(algorithm, "mating", None), Mating) and not isinstance(algorithm, LoopwiseAlgorithm)


def _holders(algorithm: Any) -> dict[str, Any]:
    """The object that holds each kind of operator, if the algorithm has that kind."""
    mating, start = getattr(algorithm, "mating", None), getattr(algorithm, "initialization", None)
    holders = {"sampling": start} if hasattr(start, "sampling") else {}
    return holders | ({"crossover": mating, "mutation": mating} if isinstance(mating, Mating) else {})


def _default_operators(algorithm: Any) -> list[str]:
    """The kinds of operator that nobody chose: those that are a default argument of one of pymoo's classes."""
    defaults = [
        parameter.default
        for base in type(algorithm).__mro__
        if base.__module__.startswith("pymoo.")
        for _, parameters in classes.constructors(base)
        for parameter in parameters.values()
    ]
    holders = _holders(algorithm)
    return [kind for kind, holder in holders.items() if any(getattr(holder, kind) is each for each in defaults)]


def _give_operators(
    algorithm: Any, free: list[str], problem: MaintenanceProblem, settings: PopulationSettings
) -> list[str]:
    operators = paper_operators(problem) if settings.operators == "paper" else problem.operators()
    holders = _holders(algorithm)
    taken = [kind for kind in free if kind in operators and settings.operators != "stock"]
    for kind in taken:
        setattr(holders[kind], kind, operators[kind])
    for kind, chance in (("crossover", settings.crossover_probability), ("mutation", settings.mutation_probability)):
        if chance is not None:
            if kind not in holders:
                raise InputError(f"algorithm.{kind}_probability: {type(algorithm).__name__} has no such operator")
            getattr(holders[kind], kind).prob = chance
    # On a plain problem, other samplings make booleans, permutations or mappings, which must keep their type.
    sampling = getattr(holders.get("sampling"), "sampling", None)
    if "repair" in operators and (problem.tuned or isinstance(sampling, FloatRandomSampling | LatinHypercubeSampling)):
        for holder in (algorithm, holders.get("sampling"), getattr(algorithm, "mating", None)):
            if type(getattr(holder, "repair", None)) is NoRepair:
                holder.repair = GeneRepair()  # type: ignore[union-attr]
    return taken


def _termination(settings: PopulationSettings) -> Any:
    """Some algorithms pace themselves by it. The search itself is ended from outside."""
    if settings.generations:
        return MaximumGenerationTermination(settings.generations)
    return MaximumFunctionCallTermination(settings.evaluations) if settings.evaluations else NoTermination()


def _mend(algorithm: Any, problem: MaintenanceProblem) -> None:
    """Where pymoo 0.6.2 would not repeat for a seed, or would compare money with megawatt hours."""
    kind = type(algorithm)
    if _extends(kind, "CMAES"):
        # To the cma package, 0 means the clock.
        algorithm.options["seed"] = problem.seed % _LARGEST_CMA_SEED or _LARGEST_CMA_SEED
    if _extends(kind, "NSGA3"):
        from pymoo.algorithms.moo.nsga3 import comp_by_cv_then_random

        if getattr(algorithm.mating.selection, "func_comp", None) is comp_by_cv_then_random:
            algorithm.mating.selection.func_comp = _by_violation_then_chance
    if _extends(kind, "MOEAD") and problem.tuned:
        algorithm.decomposition.do = partial(_on_scaled_objectives, algorithm.decomposition.do, algorithm)


def _by_violation_then_chance(population: Any, pairs: np.ndarray, random_state: Any, **_: Any) -> np.ndarray:
    """NSGA-III's tournament. pymoo's settles a tie between infeasible rows without the algorithm's generator."""
    violations = population.get("CV")[:, 0]
    winners = [
        random_state.choice(pair) if first == second else pair[int(second < first)]
        for pair, (first, second) in zip(pairs, violations[pairs], strict=True)
    ]
    return np.array(winners, dtype=int)[:, None]


def _on_scaled_objectives(
    decompose: Callable[..., np.ndarray], algorithm: Any, F: np.ndarray, weights: np.ndarray, ideal_point: np.ndarray
) -> np.ndarray:
    """Each objective as a share of the population's range, as Zhang and Li (2007) advise for unlike units."""
    span = np.max([member.F for member in algorithm.pop], axis=0) - ideal_point
    scaled = (F - ideal_point) / np.where(span > 0, span, np.maximum(np.abs(ideal_point), 1))
    return decompose(scaled, weights=weights, ideal_point=np.zeros_like(ideal_point))
