"""Algorithms 1 and 2 and their successors in NumPy. No formula here is shared with the kernels."""

from collections.abc import Callable

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.problems import losses, operators
from proxverify.problems.problem import Problem

SLOPES: dict[losses.Loss, Callable[[Floats, Floats], Floats]] = {
    losses.NEGATIVE_SQUARE: lambda s, y: -2 * s - y,
    losses.SQUARED_ERROR: lambda s, y: s - y,
    losses.SIGMOID: lambda s, y: -y / (4 * np.cosh(np.clip(s / 2, -300, 300)) ** 2),
    losses.LOGISTIC: lambda s, y: -y * (1 - np.tanh(y * s / 2)) / 2,
}
_ROWS_AT_A_TIME = 512


def prox(operator: operators.Operator, x: Floats, step: float) -> Floats:
    match operator:
        case operators.L1(weight):
            return np.sign(x) * np.maximum(np.abs(x) - step * weight, 0)
        case operators.Box(lower, upper):
            return np.clip(x, lower, upper)
        case operators.Simplex():
            levels = (np.cumsum(np.sort(x)[::-1]) - 1) / np.arange(1, x.size + 1)
            return np.maximum(x - levels.max(), 0)
        case operators.NonNegativeBall():
            x = np.maximum(x, 0)
            return x / max(1.0, float(np.linalg.norm(x)))
    return x


def algorithm_1(
    problem: Problem, x: Floats, step: float, samples: Integers, m: int, weights: Floats
) -> Floats:
    """The last iterate. `weights` are 1/(n·p_i), so 1 for uniform draws."""
    for t, batch in enumerate(samples):
        if t % m == 0:
            snapshot, g = x, _full_gradient(problem, x)
        here, there = (_gradient_sum(problem, y, batch, weights) for y in (x, snapshot))
        x = prox(problem.operator, x - step * ((here - there) / batch.size + g), step)
    return x


def algorithm_2(
    problem: Problem, x: Floats, step: float, samples: Integers, weights: Floats
) -> Floats:
    """The last iterate. α_i is path[taken_at[i]], and its gradient is computed afresh each time."""
    path, taken_at, ones = [x], np.zeros(problem.n, dtype=int), np.ones(problem.n)
    g = _full_gradient(problem, x)

    def change(rows: Integers, scales: Floats) -> Floats:
        total = _gradient_sum(problem, path[-1], rows, scales)
        for t in np.unique(taken_at[rows]):
            total -= _gradient_sum(problem, path[t], rows[taken_at[rows] == t], scales)
        return total

    for t, (batch, renewed) in enumerate(samples):
        v = change(batch, weights) / batch.size + g
        g = g + change(np.unique(renewed), ones) / problem.n
        taken_at[renewed] = t
        path.append(prox(problem.operator, path[-1] - step * v, step))
    return path[-1]


def recursive(problem: Problem, x: Floats, step: float, samples: Integers, m: int) -> Floats:
    """The last iterate of Prox-SpiderBoost, or of ProxPAGE with a full gradient every m steps."""
    before, ones = x, np.ones(problem.n)
    for t, batch in enumerate(samples):
        if t % m == 0:
            v = _full_gradient(problem, x)
        else:
            here, there = (_gradient_sum(problem, y, batch, ones) for y in (x, before))
            v = v + (here - there) / batch.size
        before, x = x, prox(problem.operator, x - step * v, step)
    return x


def _full_gradient(problem: Problem, x: Floats) -> Floats:
    return _gradient_sum(problem, x, np.arange(problem.n), np.ones(problem.n)) / problem.n


def _gradient_sum(problem: Problem, x: Floats, rows: Integers, scales: Floats) -> Floats:
    """Σ scales_i·∇f_i(x) over `rows`."""
    data, total = problem.rows, problem.ridge * scales[rows].sum() * x
    for first in range(0, rows.size, _ROWS_AT_A_TIME):
        some = rows[first : first + _ROWS_AT_A_TIME]
        starts = data.indptr[some].astype(np.intp)
        lengths = data.indptr[some + 1].astype(np.intp) - starts
        owner = np.repeat(np.arange(some.size), lengths)
        entries = np.arange(owner.size) + np.repeat(starts + lengths - np.cumsum(lengths), lengths)
        columns, values = data.indices[entries].astype(np.intp), data.values[entries]
        margins = np.bincount(owner, values * x[columns], some.size).astype(float)
        slopes = scales[some] * SLOPES[problem.loss](margins, problem.labels[some])
        total += np.bincount(columns, np.repeat(slopes, lengths) * values, problem.d)
    return total
