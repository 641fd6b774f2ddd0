"""The chromosome of age replacement: each component's own critical age in each period of the year.

Components share set-ups by favouring the same periods. The strong move is a component's best response to the
others, which is a small problem whatever their number.
"""

import math

import numpy as np

from moo_owf.problems.seasonal import kernel
from moo_owf.problems.seasonal.alone_kernel import respond
from moo_owf.problems.seasonal.costing import quiet_beside
from moo_owf.problems.seasonal.encoding import AgeTableEncoding, at_most
from moo_owf.problems.seasonal.instance import SeasonalInstance
from moo_owf.problems.seasonal.masks import evenly_spread
from moo_owf.problems.seasonal.model import NEVER, Model

# How many single-component states one operator may solve for; this keeps it to a fraction of a second.
_STATES_A_CALL = 4_000_000
_MOST_SINGLE_MOVES = 40


class CriticalAgeEncoding(AgeTableEncoding):
    def __init__(self, instance: SeasonalInstance, model: Model, front: bool) -> None:
        caps = model.oldest if instance.max_age is None else np.full_like(model.oldest, instance.max_age)
        super().__init__(instance, model, front, caps)
        self.latest = np.full(self.periods, instance.max_age or NEVER)
        self.all_periods = np.ones(self.periods, bool)
        # The number of times that an operator can afford to let every component respond.
        self.rounds = _STATES_A_CALL / (self.periods * np.minimum(caps, model.oldest).sum())

    def repair(self, X: np.ndarray) -> np.ndarray:
        if self.instance.max_age is None:
            return X
        ages = self.ages(X)
        bound = (ages < NEVER).any(axis=2, keepdims=True) | (not self.model.may_run_to_failure)
        return self.genes(np.where(bound, np.minimum(ages, self.latest), NEVER))

    def response(self, k: int, quiet: np.ndarray, allowed: np.ndarray, penalty: float = 0.0) -> np.ndarray:
        """The component's best critical ages, with preventive work in the allowed periods only."""
        model = self.model
        prices = kernel.prices_among(model, k, quiet, penalty)
        best = respond(model, k, prices, np.where(allowed, 1, NEVER), self.latest, math.inf)
        if self.instance.max_age and model.may_run_to_failure:
            never = np.full(self.periods, NEVER)
            if respond(model, k, prices, never, never, best.upper).lower < best.upper:
                return never
        return best.ages

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Best responses to a few open periods in which the set-up is partly paid; the first row has none paid."""
        tables = []
        for row, penalty in enumerate(self.penalties(self.draw_levels(count, rng))[: math.ceil(self.rounds)]):
            open_count = round(self.periods ** rng.random())
            start = self.cheapest_period if rng.random() < 0.5 else int(rng.integers(self.periods))
            allowed = evenly_spread(open_count, start, self.periods) if row else self.all_periods
            quiet = 1 - (rng.random() if row else 0) * (1 - kernel.quiet_with_visits(allowed))
            tables.append([self.response(k, quiet, allowed, penalty * bool(row)) for k in range(self.components)])
        solved = self.genes(np.array(tables))
        return np.array([*solved, *(self.mutant(rng.choice(solved), rng) for _ in range(count - len(solved)))])

    def mutant(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        ages = self.ages(genes)[0]
        k, t = int(rng.integers(self.components)), rng.integers(self.periods)
        rows = slice(None) if rng.random() < 0.5 else slice(k, k + 1)
        move = rng.choice(5, p=(0.3, 0.25, 0.15, 0.15, 0.15))
        if move == 0 and self.rounds * self.components > _MOST_SINGLE_MOVES:
            penalty = self.penalties(self.draw_levels(1, rng))[0]
            ages[k] = self.response(k, quiet_beside(self.model, ages)[k], self.all_periods, penalty)
        elif move <= 1:
            factor = rng.lognormal(0, 0.2 if self.front else 0.05)
            ages[rows] = np.floor(ages[rows] * factor + rng.random(ages[rows].shape))
        elif move == 2:
            ages[rows, t] = NEVER if rng.random() < 0.5 else ages[rows].min(axis=1)
        elif move == 3:
            ages[rows] = np.roll(ages[rows], rng.choice((-1, 1)), axis=1)
        else:
            ages[k, t] += rng.choice((-1, 1)) * rng.geometric(0.5)
        return self.genes(ages)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Best responses: of each component, of all in turn, and of all once a period is closed or its set-up paid."""
        ages = self.ages(genes)[0]
        quiet, in_turn = quiet_beside(self.model, ages), ages.copy()
        tables = [np.roll(ages, step, axis=1) for step in (-1, 1)]
        movers = at_most(np.arange(self.components), math.ceil(self.rounds * self.components), rng)
        for k in at_most(movers, _MOST_SINGLE_MOVES, rng):
            for row in (self.response(k, quiet[k], self.all_periods), NEVER):
                tables.append(ages.copy())
                tables[-1][k] = row
        # In groups, because the others' rates are worked out again for each.
        for group in np.array_split(movers, min(len(movers), 8)):
            current = quiet_beside(self.model, in_turn)
            for k in group:
                in_turn[k] = self.response(k, current[k], self.all_periods)
        tables.append(in_turn)
        for t in at_most(np.arange(self.periods), int(self.rounds / 2), rng):
            period = np.arange(self.periods) == t
            paid = kernel.quiet_with_visits(period)
            tables.append(np.array([self.response(k, each, ~period) for k, each in enumerate(quiet)]))
            tables.append(np.array([self.response(k, each * paid, self.all_periods) for k, each in enumerate(quiet)]))
        return self.genes(np.array(tables))
