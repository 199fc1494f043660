"""NN-PCA with b = 1, against the cost of reading the data twice."""

from typing import Any

import numpy as np

import proxverify as pv
from benchmarks.common import datasets, inner_loop, print_against_baseline, race

STEP = 1 / 6  # 1/(3L)
_NUMPY_STEPS = 2000


def numpy_svrg(X: Any, snapshot: Any, g: Any, rows: Any) -> Any:
    x = snapshot.copy()
    for i in rows:
        entries = slice(X.indptr[i], X.indptr[i + 1])
        columns, z = X.indices[entries], X.data[entries]
        x[columns] += STEP * 2 * (z @ (x[columns] - snapshot[columns])) * z
        x = np.maximum(x - STEP * g, 0)
        x /= max(1.0, np.linalg.norm(x))
    return x


def _per_row(X: Any) -> dict[str, float]:
    problem, n = pv.nnpca(X), X.shape[0]
    x = pv.uniform_start(problem.d)
    g, rows = problem.gradient(x), np.random.default_rng(0).integers(n, size=_NUMPY_STEPS)
    ours = pv.prox_svrg(problem, x, STEP, rows.size, 1, rows.size, samples=rows[:, None])
    np.testing.assert_allclose(numpy_svrg(X, x, g, rows), ours.x_last, atol=1e-10)
    seconds = race(
        {
            "baseline: `X.T @ (X @ x)`": lambda: X.T @ (X @ x),
            "full gradient (ProxGD)": lambda: problem.gradient(x),
            "n ProxSGD steps": inner_loop(problem, STEP, "sgd"),
            "n ProxSVRG steps": inner_loop(problem, STEP, "svrg"),
            "n ProxSAGA steps": inner_loop(problem, STEP, "saga"),
            "`prox_svrg`, one epoch with its gradient": lambda: pv.prox_svrg(
                problem, x, STEP, n, trace_at=()
            ),
        },
        rounds=31,
    )
    loop = race({"loop": lambda: numpy_svrg(X, x, g, rows)}, rounds=3)["loop"] / rows.size
    return {name: value / n for name, value in seconds.items()} | {"NumPy ProxSVRG loop": loop}


def main() -> None:
    columns = [_per_row(X) for X, _ in datasets().values()]
    print_against_baseline("NN-PCA, b = 1", columns)
