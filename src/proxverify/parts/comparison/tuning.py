"""The search for a method's step, the same for all.

Every setting of the grid runs until it reaches the target gap or has spent the budget, so the count
of those that reach it is exact. A few finalists then run the whole budget on every tuning seed, and
so do the neighbours of the best, also beyond the grid for as long as that improves the gap.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from proxverify.claims.comparisons import STEP_TARGET
from proxverify.instances.instance import Instance
from proxverify.parts.comparison.descents import F_ERROR, Steps, Trial, log_gaps, passes_to
from proxverify.parts.comparison.methods import GD, SGD, Method

_DECAYS = 3  # η′ = 0, 1 and 10; beyond the grid it goes on in powers of ten
_LEAST_GAIN = 1.1  # beyond the grid, the search goes on while a move divides the gap by this much
_MOST_MOVES = 20
Place = tuple[int, int]  # of the decay and of the step
Score = tuple[float, float]  # log₁₀ of the gap: at the end, and on average over the run


class Tried(TypedDict):
    setting: Steps
    final_log_gap: float


class Tuned(TypedDict):
    """The first three lists follow the grid. `final_log_gap` is NaN but for the finalists.

    `on_edge` says that the search had to stop while a setting further out might be better.
    """

    grid: list[Steps]
    passes_to_target: list[float]
    final_log_gap: list[float]
    beyond_grid: NotRequired[list[Tried]]
    winner: Steps
    on_edge: bool


class Grid(NamedTuple):
    """Steps in geometric progression, for each of `decays` values of η′, or without η′."""

    first: float
    last: float
    steps: int
    decays: int = 1

    @classmethod
    def of(cls, instance: Instance, method: Method, points: int) -> "Grid":
        """One number of settings for all. ProxSGD spends some on η′, and ProxGD on long steps."""
        unit = 1 / instance.problem.smoothness
        if not method.tuned:
            return cls(unit, unit, 1)
        if method == GD:
            return cls(0.3 * unit, 1e4 * unit, points)
        decays = _DECAYS if method == SGD else 1
        return cls(0.3 * unit / instance.problem.n, 10 * unit, points // decays, decays)

    @property
    def places(self) -> list[Place]:
        return list(product(range(self.decays), range(self.steps)))

    def setting(self, place: Place) -> Steps:
        row, column = place
        step = self.first * (self.last / self.first) ** (column / max(self.steps - 1, 1))
        if self.decays == 1:
            return {"step": step}
        return {"step": step, "decay": 10.0 ** (row - 1) if row else 0.0}

    def neighbours(self, place: Place) -> list[Place]:
        """At most one place away, in the step and in the decay."""
        row, column = place
        rows = range(max(row - 1, 0), row + 2) if self.decays > 1 else [0]
        return list(product(rows, range(column - 1, column + 2))) if self.steps > 1 else []


def first_gap(instance: Instance) -> float:
    return max(instance.problem.objective(instance.x0) - instance.optimum.upper, F_ERROR)


def tune(instance: Instance, method: Method, trials: Sequence[Trial], points: int) -> Tuned:
    """The lowest final gap wins; among those at the rounding floor, the first to get there."""
    grid, best = Grid.of(instance, method, points), instance.optimum.upper
    target = STEP_TARGET * first_gap(instance)

    def screen(place: Place) -> tuple[float, float]:
        descent = trials[0].run(method, grid.setting(place), 1, until_gap=target)
        curve = np.nan_to_num(log_gaps(descent["objective"], best), nan=np.inf)
        return passes_to(method, math.log10(target), descent["passes"], curve), float(curve[-1])

    def score(place: Place) -> Score:
        runs = [trial.run(method, grid.setting(place), 1 / 3)["objective"] for trial in trials]
        curve = np.nan_to_num(log_gaps(runs, best), nan=np.inf).mean(axis=0)
        return float(curve[-1]), float(curve.mean())

    screened = {place: screen(place) for place in grid.places}
    scores = {place: score(place) for place in _finalists(screened)}
    winner, moves, improving = min(scores, key=scores.__getitem__), 0, True
    while improving and moves < _MOST_MOVES:
        scores |= {place: score(place) for place in grid.neighbours(winner) if place not in scores}
        before, winner = winner, min(scores, key=scores.__getitem__)
        outside = winner not in screened
        moves += outside
        improving = _gains(scores[winner], scores[before]) if outside else winner != before
    return {
        "grid": [grid.setting(place) for place in screened],
        "passes_to_target": [passes for passes, _ in screened.values()],
        "final_log_gap": [scores[place][0] if place in scores else math.nan for place in screened],
        "beyond_grid": [
            {"setting": grid.setting(place), "final_log_gap": final}
            for place, (final, _) in scores.items()
            if place not in screened
        ],
        "winner": grid.setting(winner),
        "on_edge": improving,
    }


def _gains(new: Score, old: Score) -> bool:
    """At the end or, where both end at the rounding floor, on the way there."""
    measure = 1 if new[0] == old[0] else 0
    return new[measure] < old[measure] - math.log10(_LEAST_GAIN)


def _finalists(screened: dict[Place, tuple[float, float]]) -> list[Place]:
    """The two fastest and, as a fast start can end badly, the quartiles of those that got there."""
    fastest = sorted(screened, key=screened.__getitem__)[:2]
    reached = [place for place, (passes, _) in screened.items() if math.isfinite(passes)]
    return sorted({*fastest, *(reached[len(reached) * q // 4] for q in (1, 2, 3) if reached)})
