"""The searches without and under uncertainty: populations by generation and fronts (Figures 9, 14 and 15)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moo_owf.core.estimates import estimate
from moo_owf.problems.published import Exhibit, Recomputed
from moo_owf.problems.strategy.model.decision import Strategy
from moo_owf.problems.strategy.reproduce import solutions, study
from moo_owf.problems.strategy.reproduce.study import CERTAIN, LABELS, SETTINGS, UNCERTAIN
from moo_owf.results.figures import MARKERS, colour
from moo_owf.results.front import non_dominated
from moo_owf.search.checkpoint import SearchState
from moo_owf.search.population import nsga2
from moo_owf.search.settings import PopulationSettings

_POPULATION, _GENERATIONS_SHOWN = 60, (1, 3, 5, 10, 50)
_FIGURE_NUMBERS = {CERTAIN: 9, UNCERTAIN: 14}
_FRONT, _PAPERS = "our front", "the paper's solutions, in our model"
_THRESHOLDS = ["psi1", "psi2", "zeta"]
_WIDEST_VIEW = 1.5  # times the lowest value; the first generation reaches several times it


class LatestState:
    """Checkpoints in memory, with which a search can be halted at any generation and continued."""

    def __init__(self) -> None:
        self.earlier_seconds = 0.0
        self.state: SearchState | None = None

    def load(self) -> SearchState | None:
        return self.state

    def save(self, state: SearchState) -> None:
        self.state = state


def recompute(searched_lifetimes: int, fresh_lifetimes: int) -> Recomputed:
    """Both searches, the lowest cost that each finds, and the three figures."""
    fronts = {}
    for uncertainty, number in _FIGURE_NUMBERS.items():
        populations, found = _search(uncertainty, searched_lifetimes)
        scored = _scored(uncertainty, found + study.strategies(uncertainty), fresh_lifetimes)
        ours, papers = scored[: len(found)], scored[len(found) :]
        front = fronts[uncertainty] = ours.iloc[non_dominated(ours[list(LABELS)].to_numpy())].sort_values("cost")
        cheapest = study.simulate(study.farm_under(uncertainty), _strategies(front[:1]), 4 * fresh_lifetimes)[0, :, 0]
        key, published = (f"Figure {number}", uncertainty, "lowest cost"), study.published(uncertainty)["cost"].min()
        yield solutions.compare(key, "cost", published, estimate(cheapest), uncertainty)
        caption = (
            f"The search {SETTINGS[uncertainty]}, with this project's operators: populations on its "
            f"{searched_lifetimes:,} lifetimes, and the last front on {fresh_lifetimes:,} others."
        )
        data = pd.concat([*populations, front.assign(series=_FRONT), papers.assign(series=_PAPERS)])
        yield Exhibit(f"figure_{number}", caption, data, _draw_search, (10, 4.5))
    misled = _scored(UNCERTAIN, _strategies(fronts[CERTAIN]), fresh_lifetimes)
    series = [front.assign(series=f"Front {SETTINGS[uncertainty]}") for uncertainty, front in fronts.items()]
    data = pd.concat([*series, misled.assign(series="The first front's solutions, under uncertainty")])
    yield Exhibit("figure_15", "Both fronts, and what it costs to ignore uncertainty.", data, _draw_fronts, (10, 4.5))


def _search(uncertainty: str, lifetimes: int) -> tuple[list[pd.DataFrame], list[Strategy]]:
    latest, populations = LatestState(), []
    problem = study.problem_of(study.farm_under(uncertainty, replications=lifetimes), latest)
    for generation in _GENERATIONS_SHOWN:
        found = nsga2(problem, PopulationSettings(pop_size=_POPULATION, generations=generation)).decisions
        assert latest.state
        members = [problem.decision(np.array(genes)) for genes in latest.state.genes]
        scores = pd.DataFrame(latest.state.objectives, columns=list(LABELS))
        populations.append(pd.DataFrame(members).join(scores).assign(series=f"generation {generation}"))
    return populations, list(found)


def _strategies(table: pd.DataFrame) -> list[Strategy]:
    return [Strategy(**each) for each in table[_THRESHOLDS].to_dict("records")]


def _scored(uncertainty: str, strategies: list[Strategy], lifetimes: int) -> pd.DataFrame:
    means = study.simulate(study.farm_under(uncertainty), strategies, lifetimes).mean(axis=1)
    table = pd.DataFrame([each.model_dump() for each in strategies])[_THRESHOLDS]
    return table.assign(**dict(zip(LABELS, means, strict=False)))


def _scatter(ax: Axes, data: pd.DataFrame, first_colour: int = 0) -> None:
    for index, (series, own) in enumerate(data.groupby("series", sort=False), first_colour):
        ax.plot(own["cost"], own["production_loss"], MARKERS[index], color=colour(index), markersize=4, label=series)
    ax.set(xlabel=LABELS["cost"], ylabel=LABELS["production_loss"])


def _draw_search(data: pd.DataFrame, figure: Figure) -> None:
    left, right = figure.subplots(1, 2)
    is_front, objectives = data["series"].isin([_FRONT, _PAPERS]), data[list(LABELS)]
    in_view = (objectives <= _WIDEST_VIEW * objectives.min()).all(axis=1)
    _scatter(left, data[~is_front & in_view])
    _scatter(right, data[is_front])
    left.set_title(f"Populations ({(~in_view).sum()} poor members are off the scale)", fontsize="medium")
    right.set_title("The last generation's front", fontsize="medium")
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower left", ncols=3, frameon=False)
    right.legend(loc="upper right")


def _draw_fronts(data: pd.DataFrame, figure: Figure) -> None:
    left, right = figure.subplots(1, 2)
    _scatter(left, data)
    _scatter(right, data[data["series"] != data["series"].iloc[0]], first_colour=1)
    right.set_title("Under uncertainty, enlarged", fontsize="medium")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
