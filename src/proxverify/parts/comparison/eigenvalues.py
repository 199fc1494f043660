"""How ProxGD's standing follows λ₂/λ₁, the ratio of the two largest eigenvalues of ZᵀZ.

On NN-PCA a long step makes ProxGD the power method, whose gap shrinks by (λ₂/λ₁)² in a pass.
"""

import math
from typing import TypedDict

import numpy as np

from proxverify.data.gram import with_gram
from proxverify.data.normalization import normalize
from proxverify.data.prepared import Prepared
from proxverify.data.rows import Rows
from proxverify.instances.from_data import certify
from proxverify.instances.instance import Instance
from proxverify.parts.comparison.descents import Trial, log_gaps, passes_to
from proxverify.parts.comparison.methods import GD, SVRG, Method
from proxverify.parts.comparison.tuning import first_gap, tune

_ROWS, _COLUMNS, _ACCURACY = 2000, 16, 1e-8
_SMALLER_SHARES = (0.05, 0.15, 0.25, 0.33, 0.4, 0.45)
_PASSES, _SETTINGS, _SEEDS = 60, 12, 5


class SweepPoint(TypedDict):
    """The median passes of each tuned method on generated rows; infinite if beyond the budget."""

    eigenvalue_ratio: float
    n: int
    accuracy: float
    svrg_passes: float
    gd_passes: float


def eigenvalue_ratio(rows: Rows) -> float:
    """0 for a single column."""
    if rows.gram is not None or rows.d < 3:
        gram = rows.gram if rows.gram is not None else rows.to_dense().T @ rows.to_dense()
        values = np.linalg.eigvalsh(gram)
    else:
        from scipy.sparse.linalg import LinearOperator, eigsh

        matrix, start = rows.to_scipy(), np.random.default_rng(0).standard_normal(rows.d)
        product = LinearOperator((rows.d,) * 2, lambda v: matrix.T @ (matrix @ v), dtype=float)
        values = eigsh(product, k=2, which="LA", v0=start, tol=1e-8, return_eigenvectors=False)
    *_, second, first = sorted([0.0, *values])
    return float(second / first)


def sweep() -> list[SweepPoint]:
    return [
        {
            "eigenvalue_ratio": eigenvalue_ratio(instance.problem.rows),
            "n": _ROWS,
            "accuracy": _ACCURACY,
            "svrg_passes": _median_passes(instance, SVRG),
            "gd_passes": _median_passes(instance, GD),
        }
        for instance in map(_two_clusters, _SMALLER_SHARES)
    ]


def _two_clusters(smaller_share: float) -> Instance:
    """Rows about two orthogonal directions; λ₂/λ₁ is near the ratio of their counts."""
    cluster = np.arange(_ROWS) < smaller_share * _ROWS
    centres = (np.arange(_COLUMNS) < _COLUMNS // 2) == cluster[:, None]
    noise = np.random.default_rng(5).exponential(size=centres.shape)
    rows = Rows.of(normalize(noise * np.where(centres, 1, 0.02)))
    instance, _ = certify("nnpca", Prepared(with_gram(rows), None))
    assert instance is not None
    return instance


def _median_passes(instance: Instance, method: Method) -> float:
    steps = tune(instance, method, [Trial(instance, _PASSES, 0, "tuning")], _SETTINGS)["winner"]
    target, needed = _ACCURACY * first_gap(instance), []
    for seed in range(_SEEDS):
        run = Trial(instance, _PASSES, seed, "comparison").run(method, steps, 2, until_gap=target)
        curve = log_gaps(run["objective"], instance.optimum.upper)
        needed.append(passes_to(method, math.log10(target), run["passes"], curve))
    return float(np.median(needed))
