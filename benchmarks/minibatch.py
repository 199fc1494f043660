"""The work of Theorems 2, 4, 7 and 9, with b = n^(2/3), against reading the data twice."""

import math
from typing import Any

import proxverify as pv
from benchmarks.common import datasets, inner_loop, print_against_baseline, race
from proxverify.data.gram import with_gram
from proxverify.data.rows import Rows
from proxverify.jit import LANES
from proxverify.problems.gradients import gradients

_STAGE = "shifted PCA: n/b steps of a PL-SAGA stage"


def _per_row(X: Any, y: Any) -> dict[str, float]:
    rows = with_gram(Rows.of(X))
    x, batch, kappa = pv.uniform_start(rows.d), math.ceil(rows.n ** (2 / 3)), 2 * rows.n ** (1 / 3)
    shifted = pv.shifted_pca(rows, y, kappa)
    work = {"baseline: `X.T @ (X @ x)`": lambda: X.T @ (X @ x)}
    for name, problem in {"NN-PCA": pv.nnpca(rows), "sigmoid-ℓ1": pv.sigmoid_l1(rows, y)}.items():
        step = 1 / (5 * problem.smoothness)
        work[f"{name}: F and ∇f"] = lambda problem=problem: problem.objective_and_gradient(x)
        work[f"{name}: n/b ProxSVRG steps"] = inner_loop(problem, step, "svrg", batch)
        work[f"{name}: n/b ProxSAGA steps"] = inner_loop(problem, step, "saga", batch)
    sigmoid = pv.sigmoid_l1(rows, y)
    work["sigmoid-ℓ1: ∇f at eight points"] = lambda: gradients(sigmoid, [x] * LANES)
    # Its first steps cost the most, so the whole stage is timed: T = 30κ is 60 times n/b.
    step, n_iter = 1 / (5 * shifted.smoothness), math.ceil(30 * kappa)
    work[_STAGE] = lambda: pv.prox_saga(shifted, x, step, n_iter, batch, trace_at=())
    seconds = race(work, rounds=5)
    seconds[_STAGE] *= rows.n / (n_iter * batch)
    return {name: value / rows.n for name, value in seconds.items()}


def main() -> None:
    columns = [_per_row(X, y) for X, y in datasets().values()]
    print_against_baseline("Minibatches of n^(2/3) rows", columns)
