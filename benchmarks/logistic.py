"""ℓ1-logistic regression with λ = 1/n, against other libraries."""

import statistics
from collections import defaultdict
from typing import Any

import numpy as np

import proxverify as pv
from benchmarks.common import datasets, print_table
from benchmarks.peers import SOLVERS, Outcome, scikit_learn
from proxverify.problems.problem import Problem

ACCURACY = 1e-3  # of F(0) − F*
_SHORT, _LONG, _ROUNDS = 2, 8, 5
_LADDER = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


def _run(name: str, problem: Problem, X: Any, epochs: int) -> Outcome:
    outcome = SOLVERS[name](problem, X, epochs)
    if outcome.epochs != epochs:
        raise RuntimeError(f"{name} ran {outcome.epochs} epochs of {epochs}")
    return outcome


def _seconds_per_row(problem: Problem, X: Any) -> dict[str, float]:
    """A long run less a short one, which leaves out each library's set-up."""
    differences = defaultdict(list)
    for _ in range(_ROUNDS):
        for name in SOLVERS:
            short, long = (_run(name, problem, X, epochs) for epochs in (_SHORT, _LONG))
            if not problem.objective(long.x) < problem.objective(short.x):
                raise RuntimeError(f"{name} made no progress in its further epochs")
            differences[name].append((long.seconds - short.seconds) / (_LONG - _SHORT))
    return {name: statistics.median(times) / problem.n for name, times in differences.items()}


def _time_to(target: float, name: str, problem: Problem, X: Any) -> str:
    for epochs in _LADDER:
        outcome = _run(name, problem, X, epochs)
        if problem.objective(outcome.x) <= target:
            return f"{1e3 * outcome.seconds:,.0f} ({epochs})"
    return f"over {1e3 * outcome.seconds:,.0f} (not in {epochs})"


def _long_run(problem: Problem, epochs: int) -> float:
    start, step = np.zeros(problem.d), 1 / problem.smoothness
    result = pv.prox_svrg(problem, start, step, epochs * problem.n, trace_at=())
    return problem.objective(result.x_last)


def main() -> None:
    per_row, to_accuracy, ours = [], [], next(iter(SOLVERS))
    for X, y in datasets().values():
        problem = pv.logistic_l1(X, y, 1 / len(y))
        per_row.append(_seconds_per_row(problem, X))
        best = _long_run(problem, 200)
        target = best + ACCURACY * (problem.objective(np.zeros(problem.d)) - best)
        to_accuracy.append({name: _time_to(target, name, problem, X) for name in SOLVERS})
    print_table(
        "ℓ1-logistic, one epoch: ns per row (times our ProxSVRG)",
        ["solver", *datasets()],
        ([s, *(f"{1e9 * c[s]:,.0f} ({c[s] / c[ours]:.2f}×)" for c in per_row)] for s in SOLVERS),
    )
    print_table(
        f"ℓ1-logistic, to {ACCURACY:g} of the first gap: ms (epochs)",
        ["solver", *datasets()],
        ([name, *(column[name] for column in to_accuracy)] for name in SOLVERS),
    )
    X, y = datasets()["a9a"]
    problem = pv.logistic_l1(X, y, 1 / len(y))
    theirs = problem.objective(scikit_learn(problem, X, 1000, solver="liblinear", tol=1e-8).x)
    print(f"\nOptimum on a9a: ours {_long_run(problem, 1000):.13f}, liblinear's {theirs:.13f}")
