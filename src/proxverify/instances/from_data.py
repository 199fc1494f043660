"""The problems that a study builds from each data set."""

import numpy as np

from proxverify.data.prepared import Prepared
from proxverify.instances.instance import Instance
from proxverify.instances.near import near_start
from proxverify.problems import models
from proxverify.problems.optimum import nnpca_optimum
from proxverify.problems.problem import Problem
from proxverify.problems.reference import find_reference
from proxverify.problems.spectrum import top_eigenpair

DATA_PROBLEMS = ("nnpca", "sigmoid-l1", "shifted-pca")
NO_LABELS = "The data has no usable labels."
_ROUGHLY_SETTLED = 1e-7  # ‖G‖/(L·‖x‖); the second descent only asks if another basin is deeper


def data_problem(
    name: str, data: Prepared, top_eigenvalue: float, kappa: float | None = None
) -> Problem | None:
    """None where the problem needs labels that the data lacks."""
    if name == "nnpca":
        return models.nnpca(data.rows)
    if name == "sigmoid-l1":
        return None if data.signs is None else models.sigmoid_l1(data.rows, data.signs)
    if name != "shifted-pca" or kappa is None:
        raise ValueError(f"{name!r} must be one of {DATA_PROBLEMS}, and shifted-pca needs kappa")
    signs = data.signs
    if signs is None:
        signs = np.random.default_rng(0).choice([-1.0, 1.0], data.rows.n)
    return models.shifted_pca(data.rows, signs, kappa, top_eigenvalue=top_eigenvalue)


def certify(
    name: str, data: Prepared, kappa: float | None = None, starts: int = 0
) -> tuple[Instance | None, float]:
    """The instance, and the λ_max(ZᵀZ/n) from which `data_problem` builds it again."""
    eigenpair = top_eigenpair(data.rows)
    problem = data_problem(name, data, eigenpair[0], kappa)
    if problem is None:
        return None, eigenpair[0]
    if name == "nnpca":
        return Instance(name, problem, nnpca_optimum(problem, eigenpair, starts)), eigenpair[0]
    return by_descent(name, problem), eigenpair[0]


def by_descent(name: str, problem: Problem) -> Instance:
    """F* from a descent. Without μ that may end in a local minimum, so a second one is tried."""
    x0 = models.uniform_start(problem.d)
    usual = find_reference(problem, x0)
    optimum = usual.optimum
    if problem.mu is None:
        random = np.random.default_rng(0).standard_normal(problem.d) * problem.d**-0.5
        optimum = min(optimum, find_reference(problem, random, _ROUGHLY_SETTLED).optimum)
    return Instance(name, problem, optimum, known_near=near_start(problem, x0, usual.minimizer))
