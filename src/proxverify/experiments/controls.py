"""Negative controls: wrong methods and wrong claims, which the checks have to reject.

Each has a sound twin on the same problem, to show that the fault is what makes it fail.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from proxverify.arrays import Floats
from proxverify.claims.claim import LinearRateTheorem, Theorem
from proxverify.claims.theorems import THEOREM_1, THEOREM_2, THEOREM_6, THEOREM_7
from proxverify.experiments import generated
from proxverify.experiments.instances import Instance
from proxverify.experiments.linear_rate import measure_linear_rate
from proxverify.experiments.setting import Record, Setting
from proxverify.experiments.stationarity import measure_stationarity
from proxverify.experiments.streams import stream
from proxverify.problems.problem import Problem
from proxverify.solvers.methods import PROX_SAGA, PROX_SGD, PROX_SVRG, Solver
from proxverify.solvers.run import Result, Run
from proxverify.solvers.sampling import Sampler
from proxverify.solvers.stepper import Stepper
from proxverify.solvers.svrg import prox_svrg

_STAGES = 3
_OVERSIZE = 100


def _stale_svrg(problem: Problem, x0: Floats, n_iter: int, **arguments: Any) -> Result:
    return prox_svrg(problem, x0, n_iter=n_iter, **arguments | {"epoch_length": n_iter})


def _oversized_svrg(problem: Problem, x0: Floats, step: float, **arguments: Any) -> Result:
    return prox_svrg(problem, x0, step * _OVERSIZE, **arguments)


def multiset_saga(
    problem: Problem, x0: Floats, step: float, n_iter: int, batch_size: int, **watch: Any
) -> Result:
    """Algorithm 2 with line 8 read literally: g moves once for every draw of an index."""
    run = Run(problem, x0, step, n_iter, **watch)
    draws = run.rng.integers(problem.n, size=(n_iter, 2, batch_size))
    stepper = Stepper(problem, run.x, Sampler(problem, run.rng, n_iter, None, draws, sets=2))
    stepper.refer_to_current_point()
    run.ifo += problem.n
    matrix = problem.rows.to_dense()

    def take(n_steps: int) -> None:
        for _, renewed in draws[run.t : run.t + n_steps]:
            before = stepper.slopes.copy()
            stepper.take(1, step)
            repeats = np.bincount(renewed, minlength=problem.n) - 1
            stepper.g += (repeats * (stepper.slopes - before)) @ matrix / problem.n

    run.advance(n_iter, take, 2 * batch_size)
    return run.result()


@dataclass(frozen=True)
class Control:
    """`theorem` with its own solver is the twin; `wrong_solver` or `wrong_claim` is the fault."""

    name: str
    fault: str
    theorem: Theorem
    n_iter: int = 0
    wrong_solver: Solver | None = None
    wrong_claim: Theorem | None = None
    options: Record = field(default_factory=dict)
    instance: Callable[[], Instance] = generated.wide_nnpca

    @property
    def broken(self) -> tuple[Theorem, Solver]:
        return self.wrong_claim or self.theorem, self.wrong_solver or self.theorem.solvers[0]

    @property
    def sound(self) -> tuple[Theorem, Solver]:
        return self.theorem, self.theorem.solvers[0]

    def measure(self, seed: int) -> Record:
        instance, records = self.instance(), {}
        for role, (theorem, solver) in (("broken", self.broken), ("sound", self.sound)):
            setting = Setting.of(theorem, solver, instance, self.options)
            rng = stream(seed, self.name, role)
            if isinstance(theorem, LinearRateTheorem):
                records[role] = measure_linear_rate(setting, _STAGES, rng)
            else:
                records[role] = measure_stationarity(setting, self.n_iter, rng)
        return records


_CONTROLS = (
    Control(
        "constant-step-sgd",
        "ProxSGD with a constant step stands in for ProxSVRG. Its noise never dies down.",
        THEOREM_2,
        n_iter=24_000,
        wrong_solver=PROX_SGD,
    ),
    Control(
        "stale-snapshot",
        "ProxSVRG never renews its snapshot, so the variance is only partly removed.",
        THEOREM_2,
        n_iter=180_000,
        wrong_solver=replace(PROX_SVRG, run=_stale_svrg),
    ),
    Control(
        "saga-multiset",
        "ProxSAGA counts a repeated index of J twice in line 8, so g leaves the mean of its table.",
        THEOREM_6,
        n_iter=4000,
        wrong_solver=replace(PROX_SAGA, run=multiset_saga),
        options={"batch_size": 512},  # b = n, where repeats are most common
        instance=generated.least_squares,
    ),
    Control(
        "oversized-step",
        f"ProxSVRG takes steps {_OVERSIZE} times as long as the theorem's.",
        THEOREM_2,
        n_iter=8000,
        instance=generated.boxed_least_squares,
        wrong_solver=replace(PROX_SVRG, run=_oversized_svrg),
    ),
    Control(
        "understated-constant",
        "The method is right, but the bound is ten times too small.",
        THEOREM_1,
        n_iter=43_200,
        wrong_claim=replace(THEOREM_1, constant=lambda n, rho: THEOREM_1.constant(n, rho) / 10),
    ),
    Control(
        "overstated-mu",
        "The method is right, but T is set as if μ were 300 times larger.",
        THEOREM_7,
        wrong_claim=replace(
            THEOREM_7, stage_factor=lambda rho: Fraction(THEOREM_7.stage_factor(rho), 300)
        ),
        instance=generated.least_squares,
    ),
)
CONTROLS = {control.name: control for control in _CONTROLS}
