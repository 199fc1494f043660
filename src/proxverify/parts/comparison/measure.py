"""The jobs of Section 6. ProxSAGA's also run its other readings."""

from collections.abc import Mapping
from typing import TypedDict

from proxverify.instances.instance import Instance
from proxverify.parts.comparison.descents import Descent, Trial
from proxverify.parts.comparison.methods import readings_of
from proxverify.parts.comparison.tuning import Tuned, first_gap, tune


class Tuning(TypedDict):
    solver: str
    f_star_upper: float
    first_gap: float
    tuned: Tuned
    other_readings: dict[str, Tuned]


class Descents(Descent):
    other_readings: dict[str, Descent]


def tune_solver(
    instances: Mapping[str, Instance], solver: str, passes: int, grid_points: int, tuning_seeds: int
) -> Tuning:
    instance = instances["nnpca"]
    trials = [Trial(instance, passes, seed, "tuning") for seed in range(tuning_seeds)]
    tuned = {m.name: tune(instance, m, trials, grid_points) for m in readings_of(solver)}
    return {
        "solver": solver,
        "f_star_upper": instance.optimum.upper,
        "first_gap": first_gap(instance),
        "tuned": tuned.pop(solver),
        "other_readings": tuned,
    }


def run_tuned(
    instances: Mapping[str, Instance], solver: str, passes: int, tuning: Tuning, seed: int
) -> Descents:
    trial, tuned = Trial(instances["nnpca"], passes, seed, "comparison"), tuned_readings(tuning)
    runs = {m.name: trial.run(m, tuned[m.name]["winner"], 2) for m in readings_of(solver)}
    own = runs.pop(solver)
    return {**own, "other_readings": runs}


def tuned_readings(tuning: Tuning) -> dict[str, Tuned]:
    return {tuning["solver"]: tuning["tuned"], **tuning["other_readings"]}
