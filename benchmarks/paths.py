"""Where the lazy kernels overtake the O(d) one: the source of the stepper's two thresholds."""

import math
from unittest.mock import patch

import proxverify as pv
from benchmarks.common import inner_loop, print_table, race
from proxverify.data.builtin import generate_sparse
from proxverify.solvers import stepper

_PER_ROW = 32
_SPARSITIES = (2, 4, 8, 16, 32, 64, 512)


def main() -> None:
    rows = {"NN-PCA": [], "ℓ1-logistic": []}
    for sparsity in _SPARSITIES:
        X, y = generate_sparse(10_000, sparsity * _PER_ROW, _PER_ROW)
        X = pv.normalize(X)
        for name, problem in zip(rows, (pv.nnpca(X), pv.logistic_l1(X, y, 1e-4)), strict=True):
            loops = {}
            for path, threshold in (("lazy", 0), ("dense", math.inf)):
                with patch.multiple(stepper, LAZY_BALL_FROM=threshold, LAZY_L1_FROM=threshold):
                    loops[path] = inner_loop(problem, 1 / (3 * problem.smoothness), "svrg")
            seconds = race(loops, rounds=7)
            rows[name].append(f"{seconds['dense'] / seconds['lazy']:.2f}×")
    print_table(
        "Time of the O(d) step over the lazy one, by columns per non-zero (generated)",
        ["problem", *_SPARSITIES],
        ([name, *cells] for name, cells in rows.items()),
    )
