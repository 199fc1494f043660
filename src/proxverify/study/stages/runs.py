"""The solver jobs. They import NumPy and Numba, and no other heavy package."""

from collections.abc import Sequence
from typing import Any

from proxverify.claims import registry
from proxverify.claims.complexity import RATES
from proxverify.experiments import comparison
from proxverify.experiments.complexity import measure_rate
from proxverify.experiments.controls import CONTROLS
from proxverify.experiments.generated import GENERATED_PROBLEMS
from proxverify.experiments.instances import NO_LABELS, Instance
from proxverify.experiments.linear_rate import measure_linear_rate
from proxverify.experiments.setting import Record, Setting
from proxverify.experiments.stationarity import horizon, measure_stationarity
from proxverify.experiments.streams import stream
from proxverify.solvers.methods import SOLVERS
from proxverify.study.records import read_record
from proxverify.study.stages.optima import load_instances


def tune_solver(
    arrays: str,
    optima: Sequence[str],
    solver: str,
    passes: int,
    grid_points: int,
    tuning_seeds: int,
) -> Record:
    instance = _nnpca(arrays, optima)
    tuned = comparison.tune(instance, SOLVERS[solver], passes, grid_points, tuning_seeds)
    return {"solver": solver, "f_star_upper": instance.optimum.upper, "tuned": tuned}


def solve(experiment: str, solver: str, seed: int, **settings: Any) -> Record:
    measured: object
    if experiment in CONTROLS:
        measured = CONTROLS[experiment].measure(seed)
    elif experiment == "complexity":
        measured = {r.id: measure_rate(r, seed) for r in RATES if r.solver.name == solver}
    elif experiment == "section-6":
        measured = _compare(solver, seed, **settings)
    else:
        measured = _test_theorem(experiment, solver, seed, **settings)
    return {"experiment": experiment, "solver": solver, "seed": seed, "measured": measured}


def _nnpca(arrays: str, optima: Sequence[str]) -> Instance:
    instance = dict(load_instances(arrays, optima))["nnpca"]
    assert instance is not None
    return instance


def _compare(
    solver: str, seed: int, arrays: str, optima: Sequence[str], tuning: str, passes: int
) -> Record:
    steps = read_record(tuning)["tuned"]["winner"]
    instance = _nnpca(arrays, optima)
    return comparison.run_from_warm_start(instance, SOLVERS[solver], steps, passes, seed)


def _test_theorem(
    claim: str,
    solver_name: str,
    seed: int,
    options: Record,
    arrays: str | None = None,
    optima: Sequence[str] = (),
    budget: Record | None = None,
    n_stages: int = 0,
    extra_claims: str | None = None,
) -> list[Record]:
    """One record per problem: those of the data set or, without one, the generated ones."""
    theorem = registry.theorems(extra_claims)[claim]
    solver = next(solver for solver in theorem.solvers if solver.name == solver_name)
    generated = ((p, GENERATED_PROBLEMS[p]()) for p in theorem.problems if p in GENERATED_PROBLEMS)
    records: list[Record] = []
    for name, instance in load_instances(arrays, optima) if arrays else generated:
        if instance is None:
            records.append({"problem": name, "skipped": NO_LABELS})
            continue
        setting = Setting.of(theorem, solver, instance, options)
        rng = stream(seed, claim, solver_name, name)
        if budget is None:
            records.append(measure_linear_rate(setting, n_stages, rng))
        else:
            records.append(measure_stationarity(setting, horizon(setting, **budget), rng))
    return records
