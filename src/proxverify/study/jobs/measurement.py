"""The jobs of the parts. Solver jobs import NumPy and Numba, and no other heavy package."""

from collections.abc import Mapping, Sequence
from pkgutil import resolve_name
from typing import Any

from proxverify.instances.generated import GENERATED_PROBLEMS
from proxverify.study.jobs.optima import load_instances
from proxverify.study.records import read_record


def measure(
    function: str,
    settings: Mapping[str, Any],
    problems: Sequence[str],
    run: Sequence[Any] | None,
    arrays: str | None = None,
    optima: Sequence[str] = (),
    tuning: str | None = None,
) -> dict[str, Any]:
    """`run` has the experiment, the solver and the seed of a job of the rule "solve"."""
    arguments = dict(settings)
    if arrays:
        arguments["instances"] = dict(load_instances(arrays, optima))
    elif problems:
        arguments["instances"] = {name: GENERATED_PROBLEMS[name]() for name in problems}
    if tuning:
        arguments["tuning"] = read_record(tuning)
    if run is None:
        return resolve_name(function)(**arguments)
    experiment, solver, seed = run
    measured = resolve_name(function)(**arguments, seed=seed)
    return {"experiment": experiment, "solver": solver, "seed": seed, "measured": measured}
