"""A user's pymoo problem behind the interface of a maintenance problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pymoo.core.individual import calc_cv
from pymoo.core.problem import Problem
from pymoo.core.variable import Binary, Choice, Real

from moo_owf.core.errors import InputError, shorten
from moo_owf.results.solution import Quantity, Solution
from moo_owf.search import classes
from moo_owf.search.classes import NamedClass
from moo_owf.search.operators import GeneRepair
from moo_owf.search.problem import Context, MaintenanceProblem

_VARIABLES_DESCRIBED = 6
_NEIGHBOUR_STEPS = (0.1, 0.01, 0.001)  # as shares of a real variable's range

Point = Sequence[float] | Mapping[str, Any]


class PlainProblem(MaintenanceProblem[NamedClass, Point]):
    """The values are the model's objectives f1, f2, ..., and its constraints g1, ... <= 0 and h1, ... = 0.

    A decision is the model's `x`. Mixed variables become a gene each, which for a choice is the option's index.
    """

    tuned = False

    def __init__(self, instance: NamedClass, context: Context) -> None:
        self.model = model = _model_of(instance)
        self.variables: dict[str, Any] = getattr(model, "vars", None) or {}
        counts = {"F": model.n_obj, "G": model.n_ieq_constr, "H": model.n_eq_constr}
        self.names = {key: [f"{key.lower()}{number + 1}" for number in range(count)] for key, count in counts.items()}
        objectives = self.names["F"]
        self.single, self.pair = objectives[0], (objectives[0], objectives[:2][-1])
        if self.variables:
            lower, upper = np.array([_range_of(each) for each in self.variables.values()], dtype=float).T
            self.is_integer = np.array([not isinstance(each, Real) for each in self.variables.values()])
        else:
            lower, upper = np.broadcast_arrays(*(np.array(each, dtype=float, ndmin=1) for each in model.bounds()))
            self.is_integer = np.full(len(lower), np.dtype(model.vtype or float).kind in "iub")
        if len(lower) != model.n_var or not np.isfinite([lower, upper]).all():
            raise InputError(f"problem: {model.name()} needs n_var, and finite bounds xl and xu for each variable")
        chosen = context.objectives or tuple(objectives)
        context = replace(context, objectives=chosen, front=len(chosen) > 1)
        super().__init__(instance, context, lower, upper, constrained=model.has_constraints())
        if self.variables:
            self.vars = self.variables  # for pymoo's mixed-variable operators

    def _own_objectives(self, context: Context) -> tuple[str, ...]:
        return tuple(self.names["F"])

    def quantities(self) -> Mapping[str, Quantity]:
        table = {name: Quantity(name, "") for names in self.names.values() for name in names}
        return table | {name: Quantity(name, "", f"lowest {name}") for name in self.names["F"]}

    def operators(self) -> dict[str, Any]:
        return {"repair": GeneRepair()} if self.is_integer.any() else {}

    def admit(self, X: np.ndarray) -> np.ndarray:
        """pymoo's mixed-variable operators make a mapping for each candidate, and not a row."""
        return super().admit(np.array([self._genes_of(each) for each in X]) if isinstance(X[0], Mapping) else X)

    def repair(self, X: np.ndarray) -> np.ndarray:
        X = np.clip(X, self.xl, self.xu)
        return np.where(self.is_integer, np.rint(X), X)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        sizes = [np.diag(np.where(self.is_integer, 1, share * (self.xu - self.xl))) for share in _NEIGHBOUR_STEPS]
        return np.unique(genes + np.vstack([*sizes, *(-each for each in sizes)]), axis=0)

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        self.control.raise_if_stopped()
        return self._values(X)

    def _values(self, X: np.ndarray) -> dict[str, np.ndarray]:
        if self.variables:
            rows = np.array([self.decode(genes) for genes in X], dtype=object)
        else:
            rows = X.astype(self.model.vtype) if self.is_integer.any() else X
        found = self.model.evaluate(rows, return_values_of=list(self.names), return_as_dictionary=True)
        values = {name: found[key][:, index] for key, names in self.names.items() for index, name in enumerate(names)}
        for name, column in values.items():
            for row in np.flatnonzero(np.isnan(column))[:1]:
                raise InputError(f"problem: {self.model.name()} gave {name}=nan for x={shorten(self.decode(X[row]))}")
        if self.model.has_constraints():
            values["violation"] = np.array([calc_cv(*each) for each in zip(found["G"], found["H"], strict=True)])
        return values

    def own_violation(self, solution: Solution) -> float:
        return float(calc_cv(*(np.array([solution.values[name] for name in self.names[key]]) for key in "GH")))

    def decode(self, genes: np.ndarray) -> Point:
        if not self.variables:
            return (genes.astype(int) if self.is_integer.any() else genes).tolist()
        return {
            name: variable.options[int(gene)] if isinstance(variable, Choice) else variable.vtype(gene)
            for (name, variable), gene in zip(self.variables.items(), genes, strict=True)
        }

    def report(self, decision: Point) -> dict[str, Any]:
        return {"x": classes.as_data(decision)}

    def assess(self, decisions: Sequence[Point]) -> list[Solution]:
        X = np.array([self._genes_of(each) for each in decisions])
        values = self._values(X)
        values.pop("violation", None)
        return [
            Solution(self.report(point), _in_a_line(point), {name: float(values[name][row]) for name in values})
            for row, point in enumerate(map(self.decode, X))
        ]

    def _genes_of(self, point: Point) -> np.ndarray:
        """The row of a decision, which must be valid as it is."""
        try:
            if isinstance(point, Mapping) and point.keys() == self.variables.keys():
                point = [
                    classes.as_data(each.options).index(classes.as_data(point[name]))
                    if isinstance(each, Choice)
                    else point[name]
                    for name, each in self.variables.items()
                ]
            genes = np.array(point, dtype=float)
            if genes.shape == (self.n_var,) and np.array_equal(genes, self.repair(genes)):
                return genes
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"decision.x={shorten(point)}: {self.model.name()} needs a value of the right kind, within its bounds, "
            f"for each of its {self.n_var} variables"
        )

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> np.ndarray | None:
        return None if self.has_other_goals(self.context) else self.model.pareto_front(*args, **kwargs)


def _model_of(instance: NamedClass) -> Any:
    kind = classes.find_class(instance.source, Problem, "problem.class")
    if not classes.is_object(instance.source):
        return classes.build(kind, instance.options, "problem")
    if issubclass(kind, MaintenanceProblem) and kind.__module__.startswith("moo_owf."):
        name = instance.source.context.problem_name
        raise InputError(
            f"problem: give {name!r} by its name, so that it keeps its operators, report and fresh samples"
        )
    if instance.options:
        raise InputError(f"problem.options cannot change a {kind.__name__} that is built; give them to the class")
    return instance.source


def _range_of(variable: Any) -> tuple[Any, Any]:
    if isinstance(variable, Choice):
        return 0, len(variable.options) - 1
    return (0, 1) if isinstance(variable, Binary) else variable.bounds


def _in_a_line(point: Point) -> str:
    def text(value: Any) -> str:
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    parts = [f"{name}={text(each)}" for name, each in point.items()] if isinstance(point, Mapping) else map(text, point)
    shown = list(parts)[:_VARIABLES_DESCRIBED]
    return ", ".join(shown) + (", ..." if len(point) > len(shown) else "")
