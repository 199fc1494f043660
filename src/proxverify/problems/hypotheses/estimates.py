"""What a user need not state about a problem: its precision, and L."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from proxverify import tolerances
from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.problems.hypotheses.region import Region
from proxverify.problems.hypotheses.smooth import negligible_slope, steepness
from proxverify.problems.models import uniform_start

_NO_BOUND = 1e40  # stands in for L until there is an estimate; the prox then only projects
_FEWEST_PAIRS, _MOST_ROWS, _POINTS, _STEEPEST_ROWS = 500, 5000, 16, 8
_SEGMENTS, _SPACING, _ORDER = 5, 1e-5, 4  # of the finite differences that show rounding


def with_smoothness(problem: BaseProblem, smoothness: float = _NO_BOUND) -> BaseProblem:
    changed = copy(problem)
    vars(changed).update(smoothness=smoothness, row_smoothness=np.full(problem.n, smoothness))
    return changed


def estimate_smoothness(problem: BaseProblem, anchors: Sequence[Floats] = ()) -> float:
    """A little above the steepest ∇f_i that is seen around `anchors`, which may be 0 or NaN."""
    problem = with_smoothness(problem)
    if not np.any(anchors):  # 0 alone has no scale
        anchors = [*anchors, uniform_start(problem.d)]
    region = Region(problem, anchors)
    points = [region.point() for _ in range(_POINTS)]
    rows = region.rng.permutation(max(problem.n, _FEWEST_PAIRS))[:_MOST_ROWS] % problem.n
    with np.errstate(all="ignore"):
        seen = [steepness(region, row, points[k % _POINTS]) for k, row in enumerate(rows)]
        steepest = set(rows[np.argsort(seen)[-_STEEPEST_ROWS:]].tolist())
        seen += [steepness(region, row, x) for row in sorted(steepest) for x in points]
    return tolerances.SMOOTHNESS_MARGIN * float(np.max(seen))


def at_its_precision(problem: BaseProblem, x0: Floats) -> BaseProblem:
    """The problem, or a copy that says float32 if any of its functions computes in that."""
    if problem.compiled:
        return problem
    region = Region(problem, [x0 if x0.any() else uniform_start(problem.d)])
    with np.errstate(all="ignore"):
        if not (_gives_float32(region) or _is_noisy(region)):
            return problem
    single = copy(problem)
    single.precision = tolerances.FLOAT32
    return single


def _gives_float32(region: Region) -> bool:
    problem, points = region.problem, [region.point(), region.point()]
    for function in (problem.smooth_value, problem.gradient, region.feasible):
        first, second = (np.atleast_1d(function(x)) for x in points)
        varying = np.append(first[first != second], second[first != second])
        # Zeros, bounds and other short numbers fit any format.
        short = np.frexp(varying)[0] * 2**12 % 1 == 0
        if (varying == varying.astype(np.float32)).all() and not short.all():
            return True
    return False


def _is_noisy(region: Region) -> bool:
    """float32 inside a function, whose result is scaled or added to in float64.

    Over a short segment ∇f is a polynomial, so its higher differences are rounding alone.
    """
    problem, votes = region.problem, 0
    known = 0.0 if problem.estimates_smoothness else negligible_slope(region)
    for _ in range(_SEGMENTS):
        x, chord = region.point(), region.point()
        along = [problem.gradient(x + k * _SPACING * (chord - x)) for k in range(_ORDER + 1)]
        size = np.linalg.norm(along[0]) + np.linalg.norm(problem.gradient(chord) - along[0])
        noise = np.linalg.norm(np.diff(along, _ORDER, axis=0))
        votes += bool(noise > tolerances.FLOAT32_NOISE * size + known / tolerances.CLEAR_EXCESS)
    return votes == _SEGMENTS  # a kink on some segment is no rounding
