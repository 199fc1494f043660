"""Ten times the rows, and ten times the columns at equal non-zeros, on generated data."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import proxverify as pv
from benchmarks.common import print_table, race
from proxverify.data.builtin import generate_sparse
from proxverify.problems.problem import Problem

_N, _D, _PER_ROW, _PASSES = 20_000, 5000, 74, 3
_SHAPES = {"base": (_N, _D), "rows": (10 * _N, _D), "columns": (_N, 10 * _D)}


def _work(solver: Callable[..., object], problem: Problem) -> None:
    step = 1 / (3 * problem.smoothness)
    solver(problem, pv.uniform_start(problem.d), step, _PASSES * problem.n, trace_at=())


def _bytes(work: Callable[[], None], problem: Problem) -> int:
    """The data, and the most that the run allocates beside it."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak + sum(array.nbytes for array in problem.data)


def main() -> None:
    data = {name: generate_sparse(n, d, _PER_ROW) for name, (n, d) in _SHAPES.items()}
    models = {
        "NN-PCA": lambda X, y: pv.nnpca(X),
        "ℓ1-logistic": lambda X, y: pv.logistic_l1(X, y, 1 / _N),
    }
    rows = []
    for model, build in models.items():
        problems = {name: build(pv.normalize(X), y) for name, (X, y) in data.items()}
        for label, solver in (("ProxSVRG", pv.prox_svrg), ("ProxSAGA", pv.prox_saga)):
            work = {name: partial(_work, solver, problem) for name, problem in problems.items()}
            seconds = race(work, rounds=5)
            memory = {name: _bytes(work[name], problems[name]) for name in work}
            factors = [m[s] / m["base"] for s in ("rows", "columns") for m in (seconds, memory)]
            rows.append([f"{label}, {model}", *(f"{factor:.2f}×" for factor in factors)])
    print_table(
        f"Scaling from n = {_N:,}, d = {_D:,} and {_PER_ROW} non-zeros a row (generated)",
        ["run", "10n: time", "10n: memory", "10d: time", "10d: memory"],
        rows,
    )
