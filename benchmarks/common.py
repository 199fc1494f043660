"""The data sets, the clock and the tables."""

import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import proxverify as pv
from proxverify.data.builtin import generate_sparse
from proxverify.data.normalization import two_groups
from proxverify.problems.problem import Problem
from proxverify.solvers.run import Run
from proxverify.solvers.sampling import Sampler
from proxverify.solvers.stepper import Stepper


@cache
def datasets() -> dict[str, tuple[Any, Any]]:
    """Unit rows and labels ±1. A download that fails ends the benchmark."""
    try:
        loaded = {name: pv.load_libsvm(name) for name in ("a9a", "mnist")}
    except pv.InputError as error:
        sys.exit(str(error))
    loaded["rcv1-shaped (generated)"] = generate_sparse(20_242, 47_236, 74)
    return {name: (pv.normalize(X), two_groups(y)) for name, (X, y) in loaded.items()}


def cpu_seconds() -> float:
    """Of this process and the children that have ended. Other work on the machine is left out."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def race(contestants: Mapping[str, Callable[[], object]], rounds: int = 15) -> dict[str, float]:
    """Median CPU seconds. Turns alternate, so that drift hits all alike; the first compiles."""
    seconds: dict[str, list[float]] = {name: [] for name in contestants}
    for _ in range(rounds + 1):
        for name, work in contestants.items():
            started = cpu_seconds()
            work()
            seconds[name].append(cpu_seconds() - started)
    return {name: statistics.median(times[1:]) for name, times in seconds.items()}


def inner_loop(problem: Problem, step: float, method: str, batch: int = 1) -> Callable[[], None]:
    """n/b steps with their sampling, as the solver makes them, without any full gradient."""
    run = Run(problem, pv.uniform_start(problem.d), step, 10**12, trace_at=())
    sampler = Sampler(problem, run.rng, run.n_iter, batch, None, sets=2 if method == "saga" else 1)
    stepper = Stepper(problem, run.x, sampler)
    if method != "sgd":
        stepper.refer_to_current_point()
    return lambda: stepper.take(problem.n // batch, step)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_against_baseline(title: str, columns: Sequence[Mapping[str, float]]) -> None:
    """A column of seconds per row for each data set; the first entry of each is its baseline."""
    baseline = next(iter(columns[0]))
    print_table(
        f"{title}: ns per row (times the baseline)",
        ["work", *datasets()],
        (
            [work, *(f"{1e9 * c[work]:,.0f} ({c[work] / c[baseline]:.2f}×)" for c in columns)]
            for work in columns[0]
        ),
    )
