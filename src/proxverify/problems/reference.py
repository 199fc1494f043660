"""A minimizer and an interval for F*, for any problem and with no help from the user."""

import math
from typing import NamedTuple

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.problems.losses import NEGATIVE_SQUARE
from proxverify.problems.operators import L1, Box, NonNegativeBall, NoPenalty, Simplex
from proxverify.problems.optimum import Optimum
from proxverify.problems.problem import Problem
from proxverify.problems.spectrum import top_eigenpair
from proxverify.tolerances import LEAST_SIZE, rounding_error

_MOST_STEPS = 5000
_LONGEST_STEP = 1e6  # of 1/L
_VANISHING_STEP = 1e-9  # of 1/L; the prox then projects on the domain, and shrinks nothing
_SETTLED = 1e-13  # ‖G‖/(L·‖x‖)
_PATIENCE = 40  # trials without a fall in F that is more than rounding
_UNBOUNDED = 1e30  # times the size of F at the start


class Reference(NamedTuple):
    """`path` holds the descent's iterates 0, 1, 2, 4, 8, …, and ends at its last one."""

    optimum: Optimum
    path: list[Floats]

    @property
    def minimizer(self) -> Floats:
        return self.path[-1]


def into_domain(problem: BaseProblem, x: Floats) -> Floats:
    """The nearest point at which h is finite."""
    return np.asarray(problem.operator.prox(x, _VANISHING_STEP / problem.smoothness))


def find_reference(problem: BaseProblem, x0: Floats, settled: float = _SETTLED) -> Reference:
    """Descend from x0. The interval's upper end is −∞ if F falls without bound.

    With a known μ, inequality (6) gives its lower end: F* ≥ F(x) − D_h(x, μ)/(2μ) for any x.
    """
    with np.errstate(all="ignore"):
        upper, path = _descend(problem, x0, settled)
    lower = max(problem.lower_bound, _known_lower_bound(problem))
    if problem.mu is not None and math.isfinite(upper):
        decrease = problem.proximal_decrease(path[-1], problem.mu, problem.gradient(path[-1]))
        lower = max(lower, upper - max(decrease, 0.0) / (2 * problem.mu))
    return Reference(Optimum(min(lower, upper), upper), path)


def _descend(problem: BaseProblem, x: Floats, settled: float) -> tuple[float, list[Floats]]:
    """Proximal gradient with restarted momentum.

    The curvature of f is often far below L, so the step grows while a local estimate allows it.
    """
    safe = step = 1 / problem.smoothness
    value, gradient = problem.objective_and_gradient(x)
    ahead, ahead_gradient, streak, taken, path = x, gradient, 0, 0, [x]
    least_size = LEAST_SIZE * np.linalg.norm(x)
    unbounded = -_UNBOUNDED * max(
        abs(value), float(x @ x / safe), float(gradient @ gradient * safe)
    )
    record, record_at = value, 0
    for trial in range(_MOST_STEPS):
        rounding = rounding_error(value, problem.precision)
        if not record - value <= rounding:
            record, record_at = value, trial
        elif trial - record_at > _PATIENCE:
            break
        moved = np.asarray(problem.operator.prox(ahead - step * ahead_gradient, step))
        distance = np.linalg.norm(moved - ahead)
        moved_value, moved_gradient = problem.objective_and_gradient(moved)
        if moved_value < unbounded:
            return -math.inf, path
        if step > safe and not step * np.linalg.norm(moved_gradient - ahead_gradient) <= distance:
            step = max(step / 2, safe)
            continue
        if not moved_value <= value + rounding:
            if ahead is x and step == safe:
                break  # only rounding, or a wrong L, keeps this step from descending
            step = max(step / 2, safe) if ahead is x else step
            ahead, ahead_gradient, streak = x, gradient, 0
            continue
        streak = streak + 1 if (ahead - moved) @ (moved - x) <= 0 else 0
        push = streak / (streak + 3) * (moved - x)
        x, value, gradient, taken = moved, moved_value, moved_gradient, taken + 1
        if distance / step <= settled / safe * max(np.linalg.norm(x), least_size):
            break
        if taken.bit_count() == 1:
            path.append(x)
        ahead = x + push if streak else x
        if not math.isfinite(problem.operator.value(ahead)):  # f may be undefined out there
            ahead = into_domain(problem, ahead)
        ahead_gradient = gradient if ahead is x else problem.gradient(ahead)
        step = min(1.2 * step, _LONGEST_STEP * safe)
    return value, [*path, x]


def _known_lower_bound(problem: BaseProblem) -> float:
    kind = type(problem.operator)
    if type(problem) is not Problem or kind not in (NoPenalty, L1, Box, Simplex, NonNegativeBall):
        return -math.inf
    if problem.loss != NEGATIVE_SQUARE:
        return 0.0  # the other losses and h are never negative
    if kind in (Simplex, NonNegativeBall):  # both lie in the unit ball
        linear = float(np.linalg.norm(problem.mean_row(problem.labels)))
        return -top_eigenpair(problem.rows)[0] - linear
    return -math.inf
