"""The jobs of Section 6. Those of ProxSAGA and ProxGD also run their other readings."""

from collections.abc import Mapping
from typing import TypedDict

from proxverify.instances.instance import Instance
from proxverify.parts.comparison import eigenvalues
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


class Spectrum(TypedDict, total=False):
    """A data set's λ₂/λ₁ or, without a data set, the runs on generated rows."""

    eigenvalue_ratio: float
    sweep: list[eigenvalues.SweepPoint]


def measure_spectrum(instances: Mapping[str, Instance]) -> Spectrum:
    return {"eigenvalue_ratio": eigenvalues.eigenvalue_ratio(instances["nnpca"].problem.rows)}


def sweep_spectra() -> Spectrum:
    return {"sweep": eigenvalues.sweep()}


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
