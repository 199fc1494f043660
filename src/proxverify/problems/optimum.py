"""An interval that holds F*, and how it is found for NN-PCA. reference.py serves any problem."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.models import uniform_start
from proxverify.problems.problem import Problem

_CLOSED = 1e-12  # relative; no other start can improve an interval this narrow
_SETTLED, _MOST_STEPS = 1e-12, 2000  # the last move of a unit vector


class Optimum(NamedTuple):
    lower: float
    upper: float


def nnpca_optimum(problem: Problem, eigenpair: tuple[float, Floats], starts: int) -> Optimum:
    """From −λ_max, which ignores x ≥ 0, to the best value of multi-start ProxGD."""
    eigenvalue, eigenvector = eigenpair
    best = 0.0
    for x in _nnpca_starts(eigenvector, starts):
        best = min(best, problem.objective(_power_method(problem, x, eigenvalue)))
        if best + eigenvalue <= _CLOSED * eigenvalue:
            break
    return Optimum(min(-eigenvalue, best), best)


def _nnpca_starts(eigenvector: Floats, count: int) -> Iterator[Floats]:
    d, rng = eigenvector.size, np.random.default_rng(0)
    yield np.abs(eigenvector)
    yield np.maximum(eigenvector, 0)
    yield np.maximum(-eigenvector, 0)
    yield uniform_start(d)
    for _ in range(count):
        x = rng.exponential(size=d) ** 3  # a few large entries, to reach different faces
        yield x / np.linalg.norm(x)


def _power_method(problem: Problem, x: Floats, eigenvalue: float) -> Floats:
    """f is concave, so any step descends; a long one makes ProxGD a projected power method."""
    step = 1e3 / eigenvalue
    for _ in range(_MOST_STEPS):
        before, x = x, problem.operator.prox(x - step * problem.gradient(x), step)
        if np.linalg.norm(x - before) <= _SETTLED * np.linalg.norm(x):
            break
    return x
