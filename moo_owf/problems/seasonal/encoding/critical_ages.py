"""The chromosome of age replacement: each component's own critical age in each period of the cycle.

Components share set-ups by favouring the same periods. The strong move is a component's best response to the
others, which is a small problem whatever their number.
"""

import math

import numpy as np

from moo_owf.problems.seasonal.encoding.base import AgeTableEncoding, at_most
from moo_owf.problems.seasonal.encoding.masks import MaskEncoding, evenly_spread, mask_neighbours
from moo_owf.problems.seasonal.model import rates_kernel
from moo_owf.problems.seasonal.model.arrays import CAMPAIGN_RULE, INFINITE_AGE, PREVENTIVE, Model, coarse
from moo_owf.problems.seasonal.model.costing import quiet_beside
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.single_component_kernel import respond

# How many single-component states one operator may solve for; this keeps it to a fraction of a second.
_STATES_A_CALL = 8_000_000
_MOST_SINGLE_MOVES = 40
_MOST_VISIT_MOVES = 40
_FEWEST_SOLVED = 4
_TURNS = 8


class CriticalAgeEncoding(AgeTableEncoding):
    """The genes of `arp`, with operators that give components their best response to the others."""

    def __init__(self, instance: SeasonalInstance, model: Model, front: bool) -> None:
        caps = model.oldest if instance.max_age is None else np.full_like(model.oldest, instance.max_age)
        super().__init__(instance, model, front, caps)
        self.masks = MaskEncoding(instance, model, front)
        self.latest = np.full(self.periods, instance.max_age or INFINITE_AGE)
        self._shares_visits = self.components > 1 or model.rule == CAMPAIGN_RULE
        self.all_periods = np.ones(self.periods, bool)
        # How often an operator can afford to let every component respond. A longer cycle takes fewer sweeps.
        states = self.per_year * math.sqrt(model.years) * np.minimum(caps, model.coarse_oldest).sum()
        self.rounds = _STATES_A_CALL / states

    def repair(self, X: np.ndarray) -> np.ndarray:
        if self.instance.max_age is None:
            return X
        ages = self.ages(X)
        bound = (ages < INFINITE_AGE).any(axis=2, keepdims=True) | (not self.model.may_run_to_failure)
        return self.genes(np.where(bound, np.minimum(ages, self.latest), INFINITE_AGE))

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Each component's own optimum, and best responses to evenly spread visits, every year or over the cycle."""
        masks = self.masks.sample(min(count, max(_FEWEST_SOLVED, int(self.rounds / 2))), rng)
        tables = [self._responses(np.ones((self.components, 3, self.periods)), self.all_periods)]
        for row, penalty in zip(masks[1:], self.penalties(masks[1:, -1] * self.front), strict=True):
            visits = row[: self.periods] > 0
            if rng.random() < 0.3:
                start = self.cheapest_period if rng.random() < 0.5 else int(rng.integers(self.per_year))
                yearly = evenly_spread(round(self.per_year ** rng.random() ** 2), start, self.per_year)
                visits = np.tile(yearly, self.model.years)
            tables.append(self._gathered(visits, penalty))
        solved = self.genes(np.array(tables))
        return np.array([*solved, *(self.mutant(rng.choice(solved), rng) for _ in range(count - len(solved)))])

    def mutant(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        ages = self.ages(genes)[0]
        k, t = int(rng.integers(self.components)), rng.integers(self.periods)
        rows = slice(None) if rng.random() < 0.5 else slice(k, k + 1)
        move = rng.choice(5, p=(0.3, 0.25, 0.15, 0.15, 0.15))
        if move == 0 and self.rounds * self.components > _MOST_SINGLE_MOVES:
            penalty = self.penalties(self.draw_levels(1, rng))[0]
            ages[k] = self._response(k, quiet_beside(self.model, ages)[k], self.all_periods, penalty)
        elif move <= 1:
            factor = rng.lognormal(0, 0.2 if self.front else 0.05)
            scaled = np.floor(ages[rows] * factor + rng.random(ages[rows].shape))
            ages[rows] = np.where(ages[rows] < INFINITE_AGE, np.minimum(scaled, self.caps[rows]), INFINITE_AGE)
        elif move == 2:
            ages[rows, t] = INFINITE_AGE if rng.random() < 0.5 else ages[rows].min(axis=1)
        elif move == 3:
            ages[rows] = np.roll(ages[rows], rng.choice((-1, 1)), axis=1)
        else:
            ages[k, ages[k].argmin() if rng.random() < 0.5 else t] += rng.choice((-1, 1)) * rng.geometric(0.5)
        return self.genes(ages)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Best responses: of each component, of all in turn, and of all to a change in the main visits."""
        ages = self.ages(genes)[0]
        rates = rates_kernel.policy_rates(self.model, ages, np.zeros_like(ages))
        quiet, in_turn = rates_kernel.quiet_without_each(self.model, rates), ages.copy()
        tables = [np.roll(ages, step, axis=1) for step in (-1, 1)]
        movers = at_most(np.arange(self.components), math.ceil(self.rounds * self.components), rng)
        for k in at_most(movers, _MOST_SINGLE_MOVES, rng):
            for row in (self._response(k, quiet[k], self.all_periods), INFINITE_AGE):
                tables.append(ages.copy())
                tables[-1][k] = row
        # In groups, because the others' rates are worked out again for each turn.
        for group in np.array_split(movers, min(len(movers), _TURNS)):
            current = quiet_beside(self.model, in_turn)
            for k in group:
                in_turn[k] = self._response(k, current[k], self.all_periods)
        tables.append(in_turn)
        work = rates[:, PREVENTIVE].sum(axis=0)
        moves = mask_neighbours(work > work.max() / 3, self.per_year)
        affordable = min(_MOST_VISIT_MOVES, int(self.rounds / 4)) if self._shares_visits else 0
        tables += [self._gathered(visits, 0.0) for visits in at_most(moves, affordable, rng)]
        return self.genes(np.array(tables))

    def _response(self, k: int, quiet: np.ndarray, allowed: np.ndarray, penalty: float = 0.0) -> np.ndarray:
        """The component's best critical ages, with preventive work in the allowed periods only."""
        model = coarse(self.model)
        prices = rates_kernel.prices_among(model, k, quiet, penalty)
        best = respond(model, k, prices, np.where(allowed, 1, INFINITE_AGE), self.latest, math.inf)
        if self.instance.max_age and model.may_run_to_failure:
            never = np.full(self.periods, INFINITE_AGE)
            if respond(model, k, prices, never, never, best.upper).lower < best.upper:
                return never
        return best.ages

    def _responses(self, quiet: np.ndarray, allowed: np.ndarray, penalty: float = 0.0) -> np.ndarray:
        return np.array([self._response(k, own, allowed, penalty) for k, own in enumerate(quiet)])

    def _gathered(self, visits: np.ndarray, penalty: float) -> np.ndarray:
        """All components keep to visits that are paid for, and then respond to what the others really do."""
        paid = np.tile(rates_kernel.quiet_with_visits(visits), (self.components, 1, 1))
        if self.model.rule == CAMPAIGN_RULE:
            # Its prices take a period's campaign as shared by all turbines, so a free response would scatter the work.
            return self._responses(paid, visits, penalty)
        return self._responses(
            quiet_beside(self.model, self._responses(paid, visits, penalty)), self.all_periods, penalty
        )
