"""Recover a solver's gradient estimates v from its iterates, on a problem made for that.

A skewed sampler or a wrongly scaled correction can converge and keep a bound, though it is not the
method of the theorem. The proofs use two facts about v: it is unbiased, and Lemmas 3 and 4 bound
its variance. Here f_i moves coordinate i alone and the prox is a shift, so a step determines v.

If the stored mean drifts from the table, the error is too small for that test, and on real data the
run stalls only late. It shows at once on a second problem, which the algorithm solves to rounding.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from proxverify.arrays import Floats
from proxverify.checks.records import Finding, Probe, ProbeTest, RunRecord, TheoremCheck
from proxverify.checks.setup import Setup
from proxverify.claims.claim import Theorem
from proxverify.claims.theorems import THEOREMS
from proxverify.evidence.verdicts import INCONCLUSIVE, Standard
from proxverify.instances.instance import Instance
from proxverify.problems.losses import SQUARED_ERROR
from proxverify.problems.operators import L1
from proxverify.problems.optimum import Optimum
from proxverify.problems.problem import Problem
from proxverify.solvers.generators import BrokenSolver
from proxverify.solvers.run import may_diverge
from proxverify.tolerances import (
    PROBE_BIAS,
    PROBE_EXACT,
    PROBE_FALSE_ALARM,
    PROBE_SOLVED,
    PROBE_VARIANCE,
)

ROWS = 27  # a cube, so that b and m need no rounding
_CURVATURES = np.linspace(0.5, 1, ROWS)
_WEIGHT = 0.01  # of ‖x‖₁; no coordinate comes near 0
_EPOCHS, _LEAST_RUNS, _LEAST_STEPS = 6, 10, 600
_EASY_ROWS, _EASY_KAPPA = 8, 2
_E_FOLDS = 30  # on the easy problem, the algorithm divides ‖G‖ by about e³⁰


@cache
def _easy_instance() -> Instance:
    angles = np.pi * (np.arange(_EASY_ROWS) + 0.5) / _EASY_ROWS
    rows = np.column_stack([np.cos(angles), np.sin(angles)])
    problem = Problem(rows, SQUARED_ERROR, L1(_WEIGHT), labels=np.arange(_EASY_ROWS) / 4)
    return Instance("easy", problem, Optimum(-math.inf, math.inf), np.array([3.0, -2.0]))


@cache
def _instance() -> Instance:
    norms = np.sqrt(_CURVATURES)
    problem = Problem(np.diag(norms), SQUARED_ERROR, L1(_WEIGHT), labels=2 * norms)
    return Instance("probe", problem, Optimum(-math.inf, math.inf), 2 + 1 / _CURVATURES**2)


def restates_the_paper(theorem: Theorem) -> bool:
    """Whether it has the parameters and the bound of a theorem about Algorithm 1 or 2."""
    return any(
        getattr(theorem, bound, None) is getattr(known, bound)
        for known in THEOREMS
        for bound in ("constant", "stage_factor")
        if theorem.parameters is known.parameters and hasattr(known, bound)
    )


def measure(setup: Setup, rng: np.random.Generator, _: RunRecord) -> Probe | None:
    """Short runs with the theorem's parameters for 27 rows."""
    if not restates_the_paper(setup.theorem):
        return None
    try:
        small = Setup.of(setup.theorem, setup.solver, _instance())
        if not all(small.hypotheses.values()):
            return {"skipped": f"The hypotheses are not met at n = {ROWS}."}
        n_iter = _EPOCHS * small.epoch
        runs = max(_LEAST_RUNS, _LEAST_STEPS // n_iter)
        paths = np.array([_path(small, n_iter, rng) for _ in range(runs)])
        remainder = _remainder(Setup.of(setup.theorem, setup.solver, _easy_instance()), rng)
    except Exception as error:  # a user's solver may be written for their own problem alone
        if type(error) is BrokenSolver:  # which is no excuse for NaN or for ending early
            return {"failure": f"{error} That was on a small test problem."}
        return {"skipped": f"The solver does not run on another problem: {type(error).__name__}."}
    if _has_its_prox_built_in(setup, small, paths[0]):
        return {"skipped": "The solver does not take its prox from the problem."}
    before, step = paths[:, :-1], small.arguments["step"]
    gradients = _CURVATURES * (before - 2) / ROWS
    errors = -np.diff(paths, axis=1) / step - _WEIGHT - gradients
    corrections = _CURVATURES * np.sqrt(_squared_lag(small, before)) / ROWS
    return {
        "first_step": float(np.abs(errors[:, 0] / gradients[:, 0]).max()),
        "remainder": remainder,
        "errors": errors.sum(axis=1).tolist(),
        "scale": float(corrections.sum(axis=1).mean() + PROBE_EXACT * n_iter * gradients.mean()),
        "variance": float(np.mean(errors**2)),
        "allowed_variance": float(np.mean(corrections**2)) * ROWS / small.chosen.batch_size
        + (PROBE_EXACT * float(gradients.mean())) ** 2,
    }


def judge(probes: Sequence[Probe], _: TheoremCheck) -> Finding:
    fault = _fault(probes)
    skipped = next((probe["skipped"] for probe in probes if "skipped" in probe), "")
    test: ProbeTest = {"passed": None if skipped else not fault, "note": fault or skipped}
    return Finding({"probe": test}, (INCONCLUSIVE, fault) if fault else None)


def _fault(probes: Sequence[Probe]) -> str | None:
    """What the probes of all seeds show to be wrong, if anything."""
    if failures := [probe["failure"] for probe in probes if "failure" in probe]:
        return failures[0]
    if any("skipped" in probe for probe in probes):
        return None
    where = f"On a test problem with {ROWS} rows,"
    if not (first := max(probe["first_step"] for probe in probes)) <= PROBE_EXACT:
        return (
            f"{where} the first step misses prox(x − η∇f(x)) by {first:.2g} of its length. "
            "Check the step, the prox and the first reference gradient."
        )
    errors = np.concatenate([probe["errors"] for probe in probes])
    errors /= np.mean([probe["scale"] for probe in probes])
    # Each row, their mean, and the first half against the second.
    halves = np.sign(_CURVATURES - _CURVATURES.mean())
    sums = np.column_stack([errors, errors.mean(axis=1), errors @ halves / ROWS])
    intervals = [Standard(len(sums), PROBE_FALSE_ALARM).interval(s, signed=True) for s in sums.T]
    if beyond := [abs(i.mean) for i in intervals if max(i.low, -i.high) > PROBE_BIAS]:
        return (
            f"{where} the estimate v is biased by {max(beyond):.0%} of its correction term. "
            "Check how rows are drawn and how the correction is scaled."
        )
    excess = sum(p["variance"] for p in probes) / sum(p["allowed_variance"] for p in probes)
    if not excess <= PROBE_VARIANCE:
        return (
            f"{where} the estimate v has {excess:.2g} times the algorithm's variance. "
            "Check the minibatch size and that the snapshot or table is renewed."
        )
    if not (left := np.max([probe["remainder"] for probe in probes])) <= PROBE_SOLVED:
        return (
            f"On an easy test problem with {_EASY_ROWS} rows, it ends with {left:.1g} of its first "
            "‖G‖, where the algorithm leaves only rounding. Check that the full gradient, or the "
            "mean of the table, stays exact."
        )
    return None


def _remainder(easy: Setup, rng: np.random.Generator) -> float:
    problem, x0, step = easy.instance.problem, easy.instance.x0, easy.arguments["step"]
    n_iter = easy.epoch * math.ceil(_E_FOLDS * _EASY_KAPPA / (easy.chosen.rho * easy.epoch))
    with may_diverge():
        x = easy.solver.run(problem, x0, n_iter=n_iter, seed=rng, trace_at=(), **easy.arguments)
        last, first = (np.linalg.norm(problem.gradient_mapping(at, step)) for at in (x.x_last, x0))
    return float(last / first)


def _path(setup: Setup, n_iter: int, rng: np.random.Generator) -> Floats:
    path = np.full((n_iter + 1, ROWS), math.nan)

    def keep(t: int, x: Floats) -> dict[str, float]:
        path[t] = x
        return {}

    instance, watch = setup.instance, {"trace_at": range(n_iter + 1), "monitor": keep}
    with may_diverge():
        setup.solver.run(
            instance.problem, instance.x0, n_iter=n_iter, seed=rng, **watch, **setup.arguments
        )
    return path


def _has_its_prox_built_in(setup: Setup, small: Setup, path: Floats) -> bool:
    """Whether the first step is exact for the h of the real problem, rather than the probe's."""
    step = small.arguments["step"]
    moved = path[0] - step * small.instance.problem.gradient(path[0])
    with suppress(Exception):  # a user's prox may know only vectors of their own length
        exact = setup.instance.problem.operator.prox(moved, step)
        differs = setup.instance.problem.operator != small.instance.problem.operator
        return differs and np.allclose(path[1], exact, rtol=1e-13, atol=0)
    return False


def _squared_lag(setup: Setup, paths: Floats) -> Floats:
    """E(x_i − α_i)² along these paths, with α the snapshot or the table of the algorithm."""
    if "epoch_length" in setup.solver.settings:
        m = setup.chosen.epoch_length
        return (paths - paths[:, np.arange(paths.shape[1]) // m * m]) ** 2
    renewed = 1 - (1 - 1 / ROWS) ** setup.chosen.batch_size
    squares, lag = np.zeros_like(paths), np.zeros_like(paths[:, 0])
    for t in range(1, paths.shape[1]):
        move, lag = paths[:, t] - paths[:, t - 1], (1 - renewed) * lag
        squares[:, t] = (1 - renewed) * squares[:, t - 1] + move * (move + 2 * lag)
        lag += move
    return np.maximum(squares, 0)
