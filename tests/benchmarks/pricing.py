"""What the models forecast from their prices, beside what the simulator finds."""

import moo_owf
from moo_owf.farm.load import load_farm
from moo_owf.results.answer import answer_of
from tests.benchmarks.inputs import farm_file
from tests.pricing.farms import simulated_costs

_LIFETIMES = 400
_SEARCHES = {
    "strategy": {"name": "ga"},
    "brp": None,
    "arp": None,
    "mbrp": None,
    "routes": {"name": "local_search", "restarts": 0},
    "next_pm": None,
}


def long_forecasts():
    """Millions a year for the covered rows. `routes` and `next_pm` count on later work, which is not simulated."""
    for problem, algorithm in _SEARCHES.items():
        proposal = answer_of(moo_owf.solve(problem, farm=farm_file(), algorithm=algorithm, n_jobs=1)).proposal
        unmaintained, maintained = simulated_costs(load_farm(farm_file()), proposal, _LIFETIMES)
        saving = unmaintained - maintained
        figures = {
            "running to failure: forecast": proposal.run_to_failure_cost,
            "simulated": unmaintained.mean(),
            "saving: forecast": proposal.run_to_failure_cost - proposal.cost,
            "simulated saving": saving.mean(),
            "its standard error": saving.std() / _LIFETIMES**0.5,
        }
        yield {"problem": problem} | {name: round(value / 1e6, 2) for name, value in figures.items()}
