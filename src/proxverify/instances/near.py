"""A start just above a minimizer, and the rounding error of F there, which decides how near."""

from typing import NamedTuple

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.tolerances import LEAST_SIZE, near_gap, rounding_error

_BISECTIONS, _MOST_ROUNDS = 12, 8
_POINTS, _ORDER = 9, 4  # of the finite differences that show F's noise


class NearStart(NamedTuple):
    """`lowest` is F at the local minimizer that `x` is near, and `f_error` F's rounding error."""

    x: Floats
    lowest: float
    f_error: float


def near_start(problem: BaseProblem, x0: Floats, minimizer: Floats) -> NearStart:
    """On the segment from `minimizer` to x0, which keeps it feasible.

    F may be a small difference of large terms, so its size says too little about its error. The
    error is therefore also measured, and the start moves out until its gap is clear of it.
    """
    lowest, precision = problem.objective(minimizer), problem.precision
    size = max(np.linalg.norm(minimizer), LEAST_SIZE * np.linalg.norm(x0))
    f_error = max(
        rounding_error(max(abs(lowest), abs(problem.operator.value(minimizer))), precision),
        problem.smoothness * rounding_error(float(size), precision) ** 2,  # x is rounded too
    )
    for _ in range(_MOST_ROUNDS):
        x = _reaching(problem, lowest + near_gap(f_error, precision), minimizer, x0)
        noise = _noise(problem, minimizer, x)
        if not noise > f_error or x is x0:
            break
        f_error = 2 * noise
    return NearStart(x, lowest, f_error)


def _reaching(problem: BaseProblem, level: float, minimizer: Floats, x0: Floats) -> Floats:
    """The point of the segment at which F passes `level`, or x0 if none does."""
    near, far = -20.0, 0.0  # powers of ten of the share of the segment
    for _ in range(_BISECTIONS):
        middle = (near + far) / 2
        above = problem.objective(minimizer + 10**middle * (x0 - minimizer)) > level
        near, far = (near, middle) if above else (middle, far)
    return minimizer + 10**far * (x0 - minimizer) if far else x0


def _noise(problem: BaseProblem, start: Floats, end: Floats) -> float:
    """Over a short segment f is a parabola, so its higher differences are rounding alone."""
    values = [problem.smooth_value(x) for x in np.linspace(start, end, _POINTS)]
    return float(np.abs(np.diff(values, _ORDER)).max()) / _ORDER
