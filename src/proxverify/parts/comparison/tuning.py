"""The search for a method's step, the same for all.

The settings of the grid run until they reach the target gap or have spent the budget. A few
finalists then run the whole budget, and so do the neighbours of the best, also beyond the grid for
as long as that improves the gap. No run is spent on a setting that has plainly lost.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from proxverify.arrays import Floats
from proxverify.claims.comparisons import STEP_TARGET
from proxverify.instances.instance import Instance
from proxverify.parts.comparison.descents import F_ERROR, Descent, Steps, Trial, log_gaps, passes_to
from proxverify.parts.comparison.methods import GD, SGD, Method

_DECAYS = 3  # η′ = 0, 1 and 10; beyond the grid it goes on in powers of ten
_LEAST_GAIN = 1.1  # beyond the grid, the search goes on while a move divides the gap by this much
_MOST_MOVES = 20
_PLAINLY_LOST = 3.0  # times the gap of a better setting
Place = tuple[int, int]  # of the decay and of the step
Score = tuple[float, float]  # log₁₀ of the gap: at the end, and on average over the run


class Screened(NamedTuple):
    """The passes to the target, and log₁₀ of the gap: the last, and the lowest after the start."""

    passes: float = math.inf
    last: float = math.inf
    lowest: float = math.inf


class Tried(TypedDict):
    setting: Steps
    final_log_gap: float


class Tuned(TypedDict):
    """The first three lists follow the grid. `final_log_gap` is NaN but for the finalists.

    `ruled_out` holds the settings of the grid that count as missing the target without a run.
    `on_edge` says that the search had to stop while a setting further out might be better.
    """

    grid: list[Steps]
    passes_to_target: list[float]
    final_log_gap: list[float]
    ruled_out: NotRequired[list[Steps]]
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


class _Finals:
    """Whole runs on each tuning seed, for as long as a setting keeps up with the `winner`."""

    def __init__(self, run: Callable[[Trial, Place], Floats], trials: Sequence[Trial]) -> None:
        self._run, self._trials = run, trials
        self.scores: dict[Place, Score] = {}
        self.winner: Place
        self._winners_curves: list[Floats] = []

    def enter(self, places: Sequence[Place]) -> None:
        for place in (place for place in places if place not in self.scores):
            curves, best = [], self._winners_curves
            for seeds, trial in enumerate(self._trials, start=1):
                curves.append(self._run(trial, place))
                self.scores[place] = score = _score(curves)
                if best and _gains(_score(best[:seeds]), score, _PLAINLY_LOST):
                    break
            else:
                if not best or score < _score(best):
                    self.winner, self._winners_curves = place, curves


def tune(instance: Instance, method: Method, trials: Sequence[Trial], points: int) -> Tuned:
    """The lowest final gap wins; among those at the rounding floor, the first to get there."""
    grid, target = Grid.of(instance, method, points), STEP_TARGET * first_gap(instance)

    def curve_of(descent: Descent) -> Floats:
        return np.nan_to_num(log_gaps(descent["objective"], instance.optimum.upper), nan=np.inf)

    def screen(place: Place) -> Screened:
        descent = trials[0].run(method, grid.setting(place), 1, until_gap=target)
        curve = curve_of(descent)
        passes = passes_to(method, math.log10(target), descent["passes"], curve)
        lowest = curve[curve != curve[0]].min(initial=curve[-1])
        return Screened(passes, curve[-1], max(lowest, math.log10(target)))

    # On signed data a run may end in another local minimum, and so says nothing of the next step.
    if instance.problem.rows.non_negative:
        ran = _screen_outwards(grid, screen, noise_persists=method == SGD)
    else:
        ran = {place: screen(place) for place in grid.places}
    screened = {place: ran.get(place, Screened()) for place in grid.places}
    finals = _Finals(lambda trial, at: curve_of(trial.run(method, grid.setting(at), 1 / 3)), trials)
    finals.enter(_finalists(screened))
    scores, moves, improving = finals.scores, 0, True
    while improving and moves < _MOST_MOVES:
        before = finals.winner
        finals.enter(grid.neighbours(before))
        if finals.winner in screened:
            improving = finals.winner != before
        else:
            moves, improving = moves + 1, _gains(scores[finals.winner], scores[before])
    return {
        "grid": [grid.setting(place) for place in screened],
        "passes_to_target": [found.passes for found in screened.values()],
        "final_log_gap": [scores[place][0] if place in scores else math.nan for place in screened],
        "ruled_out": [grid.setting(place) for place in screened if place not in ran],
        "beyond_grid": [
            {"setting": grid.setting(place), "final_log_gap": final}
            for place, (final, _) in scores.items()
            if place not in screened
        ],
        "winner": grid.setting(finals.winner),
        "on_edge": improving,
    }


def _screen_outwards(
    grid: Grid, screen: Callable[[Place], Screened], noise_persists: bool
) -> dict[Place, Screened]:
    """From the middle step of each decay. Past one that has plainly lost, shorter steps are slower
    still, and longer ones noisier. But where the noise dies down, a longer step may do better."""
    ran, middle = {}, grid.steps // 2
    shorter, longer = range(middle - 1, -1, -1), range(middle + 1, grid.steps)
    for row in range(grid.decays):
        ran[row, middle] = screen((row, middle))
        for columns, may_stop in ((shorter, True), (longer, noise_persists)):
            lowest = ran[row, middle].lowest
            for column in columns:
                ran[row, column] = found = screen((row, column))
                if may_stop and found.lowest > lowest + math.log10(_PLAINLY_LOST):
                    break
                lowest = min(lowest, found.lowest)
    return ran


def _score(curves: Sequence[Floats]) -> Score:
    mean = np.mean(curves, axis=0)
    return float(mean[-1]), float(mean.mean())


def _gains(new: Score, old: Score, factor: float = _LEAST_GAIN) -> bool:
    """At the end or, where both end at the rounding floor, on the way there."""
    measure = 1 if new[0] == old[0] else 0
    return new[measure] < old[measure] - math.log10(factor)


def _finalists(screened: dict[Place, Screened]) -> list[Place]:
    """The two fastest and, as a fast start can end badly, the quartiles of those that got there."""
    fastest = sorted(screened, key=screened.__getitem__)[:2]
    reached = [place for place, found in screened.items() if math.isfinite(found.passes)]
    return [*fastest, *(reached[len(reached) * q // 4] for q in (1, 2, 3) if reached)]
