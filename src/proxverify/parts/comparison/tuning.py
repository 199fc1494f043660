"""The search for a method's step, the same for all.

Every setting runs until it reaches the target gap or has spent the budget, so the count of those
that reach it is exact. A few finalists then run the whole budget on every tuning seed, and so do
the neighbours of the best, until it has beaten them all.
"""

import math
from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from proxverify.claims.comparisons import STEP_TARGET
from proxverify.instances.instance import Instance
from proxverify.parts.comparison.descents import F_ERROR, Steps, Trial, log_gaps, passes_to
from proxverify.parts.comparison.methods import SGD, Method

DECAYS = (0.0, 1.0, 10.0)


class Tuned(TypedDict):
    """Lists follow the grid. `final_log_gap` is NaN for a setting that was no finalist."""

    grid: list[Steps]
    passes_to_target: list[float]
    final_log_gap: list[float]
    winner: Steps
    on_edge: bool


def first_gap(instance: Instance) -> float:
    best = instance.optimum.upper
    return max(instance.problem.objective(instance.x0) - best, F_ERROR)


def step_grid(instance: Instance, method: Method, points: int) -> list[Steps]:
    """One range and one number of settings for all; ProxSGD spends some on its decay η′."""
    problem = instance.problem
    decays = DECAYS if method == SGD else ()
    steps = np.geomspace(0.3 / problem.n, 10, points // max(len(decays), 1)) / problem.smoothness
    if decays:
        return [{"step": float(step), "decay": decay} for decay in decays for step in steps]
    return [{"step": float(step)} for step in steps]


def tune(instance: Instance, method: Method, trials: Sequence[Trial], points: int) -> Tuned:
    """The lowest final gap wins; among those at the rounding floor, the first to get there."""
    grid, best = step_grid(instance, method, points), instance.optimum.upper
    target = STEP_TARGET * first_gap(instance)

    def screen(steps: Steps) -> tuple[float, float]:
        descent = trials[0].run(method, steps, 1, until_gap=target)
        curve = np.nan_to_num(log_gaps(descent["objective"], best), nan=np.inf)
        return passes_to(math.log10(target), descent["passes"], curve), float(curve[-1])

    def score(steps: Steps) -> tuple[float, float]:
        gaps = log_gaps([trial.run(method, steps, 1 / 3)["objective"] for trial in trials], best)
        curve = np.nan_to_num(gaps, nan=np.inf).mean(axis=0)
        return float(curve[-1]), float(curve.mean())

    screened = [screen(steps) for steps in grid]
    scores: dict[int, tuple[float, float]] = {}
    waiting = _finalists(screened)
    while waiting:
        scores |= {k: score(grid[k]) for k in waiting}
        winner = min(scores, key=scores.__getitem__)
        waiting = [k for k in _neighbours(grid, winner) if k not in scores]
    return {
        "grid": grid,
        "passes_to_target": [passes for passes, _ in screened],
        "final_log_gap": [scores[k][0] if k in scores else math.nan for k in range(len(grid))],
        "winner": grid[winner],
        "on_edge": grid[winner]["step"] in (grid[0]["step"], grid[-1]["step"])
        or grid[winner].get("decay") == DECAYS[-1],
    }


def _finalists(screened: Sequence[tuple[float, float]]) -> list[int]:
    """The two fastest and, as a fast start can end badly, the quartiles of those that got there."""
    fastest = sorted(range(len(screened)), key=screened.__getitem__)[:2]
    reached = [k for k, (passes, _) in enumerate(screened) if math.isfinite(passes)]
    return sorted({*fastest, *(reached[len(reached) * q // 4] for q in (1, 2, 3) if reached)})


def _neighbours(grid: Sequence[Steps], own: int) -> list[int]:
    """At most one place away, in the step and in the decay."""
    width = len({steps["step"] for steps in grid})
    row, column = divmod(own, width)
    return [k for k in range(len(grid)) if max(abs(k // width - row), abs(k % width - column)) == 1]
