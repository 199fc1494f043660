"""Section 6: b = 1, m = n, a shared warm start, and steps tuned on seeds of their own."""

import numpy as np

from proxverify.arrays import Floats
from proxverify.experiments.instances import Instance
from proxverify.experiments.setting import Record
from proxverify.experiments.streams import stream
from proxverify.problems.optimum import rounding_error
from proxverify.solvers.methods import PROX_SAGA, PROX_SGD, PROX_SVRG, Solver
from proxverify.solvers.sgd import warm_start

COMPARED = (PROX_SGD, PROX_SVRG, PROX_SAGA)
CHECKS_PER_DATASET = 3  # that have an interval: each method against ProxSGD, and the two together
DECAYS = (0.0, 1.0, 10.0)
_WARM_STEP = 0.1  # times 1/L
_IFO_PER_STEP = {PROX_SGD: 1, PROX_SVRG: 3, PROX_SAGA: 2}  # with the snapshots' share


def step_grid(instance: Instance, solver: Solver, points: int) -> list[Record]:
    """One range and one number of settings for all; ProxSGD spends some on its decay η′."""
    problem = instance.problem
    decays = [{"decay": decay} for decay in DECAYS] if solver == PROX_SGD else [{}]
    steps = np.geomspace(0.3 / problem.n, 10, points // len(decays)) / problem.smoothness
    return [{"step": float(step), **decay} for decay in decays for step in steps]


def run_from_warm_start(
    instance: Instance,
    solver: Solver,
    steps: Record,
    passes: int,
    seed: int,
    purpose: str = "comparison",
    points_per_pass: float = 2,
) -> Record:
    """F against effective passes, which are counted from the end of the warm start."""
    problem = instance.problem
    warm_step = _WARM_STEP / problem.smoothness
    x, table = warm_start(problem, instance.x0, warm_step, seed=stream(seed, purpose, "warm"))
    n_iter = passes * problem.n // _IFO_PER_STEP[solver]
    points = round(passes * points_per_pass)
    trace = solver.run(
        problem,
        x,
        n_iter=n_iter,
        seed=stream(seed, purpose, solver.name),
        trace_at=[n_iter * k // points for k in range(points + 1)],
        monitor=lambda _, x: {"objective": problem.objective(x)},
        **steps,
        **({"table": table} if solver == PROX_SAGA else {}),
    ).trace
    return {"passes": (trace["ifo"] / problem.n).tolist(), "objective": trace["objective"].tolist()}


def log_gaps(objective: object, best: float) -> Floats:
    """log₁₀(F − best), held at the rounding floor. NaN stays NaN."""
    return np.log10(np.maximum(np.asarray(objective) - best, rounding_error(best)))


def tune(instance: Instance, solver: Solver, passes: int, points: int, seeds: int) -> Record:
    """The lowest final gap wins; among those at the rounding floor, the first to get there."""
    grid, curves = step_grid(instance, solver, points), []
    for steps in grid:
        runs = [
            run_from_warm_start(instance, solver, steps, passes, seed, "tuning", 1 / 3)
            for seed in range(seeds)
        ]
        gaps = log_gaps([run["objective"] for run in runs], instance.optimum.upper)
        curves.append(np.nan_to_num(gaps, nan=np.inf).mean(axis=0))
    winner = min(range(len(grid)), key=lambda k: (curves[k][-1], curves[k].mean()))
    return {
        "grid": grid,
        "final_log_gap": [float(curve[-1]) for curve in curves],
        "winner": grid[winner],
        "on_edge": grid[winner]["step"] in (grid[0]["step"], grid[-1]["step"])
        or grid[winner].get("decay") == DECAYS[-1],
    }
