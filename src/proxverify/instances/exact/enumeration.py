"""The distribution of each iterate of Algorithms 1 and 2, over all sample paths.

This shares no code with the solvers. Minibatches that differ only in order are merged.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, islice
from typing import Any, NamedTuple

import numpy as np

from proxverify.claims.claim import Parameters
from proxverify.instances.exact.quadratics import Array, Quadratics
from proxverify.solvers.methods import Solver


class Distribution(NamedTuple):
    points: Array
    probabilities: Array


@cache
def _minibatches(n: int, b: int) -> tuple[Array, Array]:
    """How often each row occurs in each minibatch, and in how many of the n^b orders it comes."""
    counts = [np.bincount(c, minlength=n) for c in combinations_with_replacement(range(n), b)]
    orders = [math.factorial(b) // math.prod(map(math.factorial, c)) for c in counts]
    return np.array(counts), np.array(orders)


@cache
def _renewals(n: int, b: int) -> tuple[Array, Array]:
    """Each set of distinct rows that J can be, and in how many of the n^b orders it comes."""
    sets: Counter[tuple[bool, ...]] = Counter()
    for counts, orders in zip(*_minibatches(n, b), strict=True):
        sets[tuple(counts > 0)] += orders
    return np.array(list(sets)), np.array(list(sets.values()))


def _branch(probabilities: Array, orders: Array) -> Array:
    return (probabilities[:, None] * orders / int(orders.sum())).ravel()


def _step(problem: Quadratics, x: Array, table: Array, step: Any, b: int) -> Array:
    """The successors of each point, one per minibatch I."""
    corrections = _minibatches(problem.n, b)[0] @ (problem.gradients(x) - table) / b
    v = corrections + table.sum(axis=1, keepdims=True) / problem.n
    return problem.prox(x[:, None] - step * v, step)


def _svrg(
    problem: Quadratics, now: Distribution, step: Any, b: int, m: int
) -> Iterator[Distribution]:
    orders = _minibatches(problem.n, b)[1]
    while True:
        yield now
        table = problem.gradients(now.points)
        # At the snapshot v is the full gradient, whatever is drawn.
        x = problem.prox(now.points - step * problem.gradient(now.points), step)
        now = Distribution(x, now.probabilities)
        for _ in range(m - 1):
            yield now
            x = _step(problem, now.points, table, step, b).reshape(-1, 2)
            now = Distribution(x, _branch(now.probabilities, orders))
            table = np.repeat(table, len(orders), axis=0)


def _saga(problem: Quadratics, now: Distribution, step: Any, b: int) -> Iterator[Distribution]:
    orders = _minibatches(problem.n, b)[1]
    renewed, renewal_orders = _renewals(problem.n, b)
    yield now
    # With every α_i = x⁰ the first step is the same on all paths, and so is the table after it.
    table, probabilities = problem.gradients(now.points), now.probabilities
    x = problem.prox(now.points - step * problem.gradient(now.points), step)
    yield Distribution(x, probabilities)
    while True:
        successors = _step(problem, x, table, step, b)
        probabilities = _branch(probabilities, orders)
        yield Distribution(successors.reshape(-1, 2), probabilities)
        tables = np.where(renewed[:, :, None], problem.gradients(x)[:, None], table[:, None])
        table = np.repeat(tables, len(orders), axis=0).reshape(-1, problem.n, 2)
        x = np.repeat(successors.reshape(-1, 2), len(renewed), axis=0)
        probabilities = _branch(probabilities, renewal_orders)


def iterates(
    problem: Quadratics, solver: Solver, chosen: Parameters, start: Distribution, n_iter: int
) -> list[Distribution]:
    """The distributions of x⁰, …, x^(T−1)."""
    step, b = step_size(problem, chosen), chosen.batch_size
    if "epoch_length" in solver.settings:
        return list(islice(_svrg(problem, start, step, b, chosen.epoch_length), n_iter))
    return list(islice(_saga(problem, start, step, b), n_iter))


def step_size(problem: Quadratics, chosen: Parameters) -> Any:
    return chosen.rho.numerator / (chosen.rho.denominator * problem.smoothness)


def surely(x: Array) -> Distribution:
    return Distribution(x[None], x[:1] * 0 + 1)


def expected_stationarity(
    problem: Quadratics, solver: Solver, chosen: Parameters, x0: Array, n_iter: int
) -> Array:
    """E‖G_η(x^t)‖² for each t < T. Their mean is E‖G_η(x_a)‖²."""
    step, expectations = step_size(problem, chosen), []
    for x, probabilities in iterates(problem, solver, chosen, surely(x0), n_iter):
        mapping = (x - problem.prox(x - step * problem.gradient(x), step)) / step
        expectations.append(probabilities @ (mapping * mapping).sum(axis=-1))
    return np.array(expectations)


def expected_restart_objective(
    problem: Quadratics, solver: Solver, chosen: Parameters, x0: Array, n_iter: int, n_stages: int
) -> Any:
    """E F(x^K) for PL-SVRG or PL-SAGA: each stage restarts from a uniformly drawn iterate."""
    now = surely(x0)
    for _ in range(n_stages):
        points, probabilities = zip(*iterates(problem, solver, chosen, now, n_iter), strict=True)
        now = Distribution(np.concatenate(points), np.concatenate(probabilities) / n_iter)
    return now.probabilities @ problem.objective(now.points)
