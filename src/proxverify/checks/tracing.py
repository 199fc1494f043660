"""Watch one run from outside: a quantity at one random iterate per stratum, and F at a few."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypedDict

import numpy as np

from proxverify.arrays import Floats
from proxverify.checks.setup import Setup
from proxverify.evidence.strata import GROWTH, draw_strata, stratum_sums
from proxverify.solvers.run import may_diverge

# Given an iterate and the length of its stratum: the quantity, and whether that is mere rounding.
Look = Callable[[Floats, int], tuple[float, bool]]

_QUIET_STRETCH = 0.03  # times 1/ρ steps, over which the gradient changes by 3% at most
_RESTING_LOOKS, _RESTING_EPOCHS = 3, 2


class Trace(TypedDict):
    """`values` has the quantity for each stratum that `ends` closes, and NaN if it was not seen.

    `objective` has F at the `windows`' ends. A run that came to rest made only `steps_taken`
    steps; the strata left count at the highest level of that rest.
    """

    ends: list[int]
    values: list[float]
    windows: list[int]
    objective: list[float]
    steps_taken: int


class _AtRest(Exception):
    """Ends a run from its monitor."""


def total(trace: Trace) -> float:
    """An unbiased estimate of the quantity's sum over all iterates."""
    return float(stratum_sums(trace["ends"], trace["values"]).sum())


def last_windows(n_iter: int, epoch: int) -> list[int]:
    """The ends of a run's second quarter and second half, and where they begin, in whole epochs."""
    epochs = n_iter // epoch
    return [epoch * (epochs // share) for share in (4, 2, 1)] if epochs >= 4 else []


def trace_run(
    setup: Setup,
    x0: Floats,
    n_iter: int,
    rng: np.random.Generator,
    look: Look,
    *,
    windows: Iterable[int] = (),
    ladder: Iterable[int] = (),
    growth: float = GROWTH,
) -> Trace:
    problem = setup.instance.problem
    objective = dict.fromkeys(windows, math.nan)
    stride = max(1, int(_QUIET_STRETCH / setup.chosen.rho))
    strata = draw_strata(n_iter, rng, [*ladder, *objective], growth, stride)
    lengths = np.diff(strata.ends, prepend=0).tolist()
    stratum_at = {t: k for k, t in enumerate(strata.picks.tolist())}
    values, steps_taken = [math.nan] * len(lengths), n_iter
    resting: list[tuple[int, float]] = []

    def monitor(t: int, x: Floats) -> dict[str, float]:
        nonlocal steps_taken
        if t in objective:
            objective[t] = problem.objective(x)
        if (k := stratum_at.get(t)) is None:
            return {}
        values[k], at_floor = look(x, lengths[k])
        resting[:] = [*resting, (t, values[k])] if at_floor else []
        if len(resting) >= _RESTING_LOOKS and t - resting[0][0] >= _RESTING_EPOCHS * setup.epoch:
            values[k + 1 :] = [max(level for _, level in resting)] * (len(values) - k - 1)
            objective.update(
                dict.fromkeys((end for end in objective if end > t), problem.objective(x))
            )
            steps_taken = t
            raise _AtRest
        return {}

    watch = {"trace_at": sorted({*stratum_at, *objective}), "monitor": monitor}
    with may_diverge(), suppress(_AtRest):
        setup.solver.run(problem, x0, n_iter=n_iter, seed=rng, **watch, **setup.arguments)
    return {
        "ends": strata.ends.tolist(),
        "values": values,
        "windows": list(objective),
        "objective": list(objective.values()),
        "steps_taken": steps_taken,
    }
