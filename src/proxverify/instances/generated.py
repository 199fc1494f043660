"""Generated problems, for the checks that need no data set."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from proxverify.arrays import Floats
from proxverify.data.gram import with_gram
from proxverify.data.normalization import normalize
from proxverify.data.prepared import Prepared
from proxverify.data.rows import Rows
from proxverify.instances.from_data import by_descent, certify
from proxverify.instances.instance import Instance
from proxverify.problems import models
from proxverify.problems.operators import Box
from proxverify.problems.problem import Problem

_COLUMNS = 16


def _rows(n: int) -> Floats:
    """The first n of one endless sequence of non-negative unit rows, so F* is certified."""
    draws = np.random.default_rng(0).exponential(size=(n, _COLUMNS)) ** 2
    return normalize(draws / np.arange(1, _COLUMNS + 1))


def _certified(name: str, matrix: Floats, kappa: float | None = None) -> Instance:
    instance, _ = certify(name, Prepared(with_gram(Rows.of(matrix)), None), kappa, starts=10)
    assert instance is not None
    return instance


@cache
def nnpca(n: int) -> Instance:
    return _certified("nnpca", _rows(n))


@cache
def shifted_pca(n: int, kappa: float) -> Instance:
    return _certified("shifted-pca", _rows(n), kappa)


def wide_nnpca(n: int = 216, d: int = 200) -> Instance:
    """With many columns the noise varies little between seeds, so five can show a violation."""
    rng = np.random.default_rng(3)
    density = np.where(np.arange(d) < d // 4, 0.25, 0.02)
    return _certified("nnpca", normalize(rng.random((n, d)) < density))


def boxed_least_squares() -> Instance:
    """The box holds a minimizer, so F* is unchanged; it keeps an unstable run finite."""
    free = least_squares()
    problem = free.problem
    minimizer = np.linalg.lstsq(problem.rows.to_dense(), problem.labels)[0]
    reach = max(1.0, 2 * float(np.abs(minimizer).max()))
    boxed = Problem(problem.rows, problem.loss, Box(-reach, reach), problem.labels)
    return replace(free, problem=boxed, known_near=None)


def signed_nnpca(n: int = 512) -> Instance:
    """Signed rows, so that a study on non-negative data still meets more than plain PCA."""
    rng = np.random.default_rng(4)
    matrix = normalize(rng.standard_normal((n, 4)) @ rng.standard_normal((4, _COLUMNS)))
    return replace(_certified("nnpca", matrix), name="signed-nnpca")


def unequal_norms(n: int = 1000) -> Instance:
    """NN-PCA on rows of log-normal length: the largest L_i is many times their mean."""
    lengths = np.exp(0.7 * np.random.default_rng(1).standard_normal(n))
    matrix = _rows(n) * (lengths / lengths.max())[:, None]
    return replace(_certified("nnpca", matrix), name="unequal-norms")


def least_squares(n: int = 512, d: int = 30, rank: int = 10, kappa: float = 40.0) -> Instance:
    """PL but not strongly convex: unit rows in a subspace, one direction shrunk until L/μ = κ."""
    rng = np.random.default_rng(2)
    latent = rng.standard_normal((n, rank))
    low, high = 0.0, 1.0
    for _ in range(60):
        shrink = (low + high) / 2
        rows = normalize(latent * np.append(np.ones(rank - 1), shrink))
        mu = float(np.linalg.eigvalsh(rows.T @ rows / n)[0])
        low, high = (shrink, high) if mu * kappa < 1 else (low, shrink)
    matrix = rows @ np.linalg.qr(rng.standard_normal((d, rank)))[0].T
    targets = matrix @ rng.standard_normal(d) + 0.5 * rng.standard_normal(n)
    problem = models.least_squares(matrix, targets, mu=mu)
    return by_descent("least-squares", problem)


GENERATED_PROBLEMS: dict[str, Callable[[], Instance]] = {
    "least-squares": least_squares,
    "signed-nnpca": signed_nnpca,
    "unequal-norms": unequal_norms,
}
