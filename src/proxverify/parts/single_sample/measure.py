"""The calls that reach ε as n grows, and a problem on which G at the method's own step is worse."""

import math
from fractions import Fraction
from typing import TypedDict

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.claims.claim import Parameters, StationarityTheorem
from proxverify.claims.single_sample import (
    FIXED_STEP,
    SINGLE_SAMPLE,
    SINGLE_SAMPLE_SAGA,
    SINGLE_SAMPLE_SVRG,
)
from proxverify.claims.theorems import THEOREM_1
from proxverify.evidence.strata import SHORTEST, draw_strata, stratum_sums
from proxverify.evidence.streams import stream
from proxverify.instances import generated
from proxverify.problems.losses import NEGATIVE_SQUARE
from proxverify.problems.operators import Box
from proxverify.problems.problem import Problem
from proxverify.solvers.methods import PROX_GD, Solver

EPSILON, RUNS = 0.01, 2
COST_SIZES = (64, 216, 1000, 8000, 27000)
# With a ridge term, a step of our ProxSAGA looks through n past iterates, so its sizes are small.
EXAMPLE_SIZES = {
    SINGLE_SAMPLE_SVRG: (250, 1000, 4000, 16000, 64000),
    SINGLE_SAMPLE_SAGA: (250, 1000, 4000),
}
_EXAMPLE_EPOCHS, _EXAMPLE_LOOKS = 4, 300


class Cost(TypedDict):
    """Mean calls until E‖G_λ(x_a)‖² ≤ `epsilon`. `claim` gives the settings; ProxGD has none."""

    claim: str | None
    solver: str
    n: int
    epsilon: float
    ifo: float
    po: float


class Example(TypedDict):
    """T·E‖G(x_a)‖² over n^(2/3)·L·(F(x⁰) − F*), with G at each of two steps, and its `bound`."""

    claim: str
    solver: str
    n: int
    own_step: float
    fixed_step: float
    bound: float


class Illustrations(TypedDict):
    calls: list[Cost]
    own_step: list[Example]


def illustrate() -> Illustrations:
    return {
        "calls": [cost(t, n) for t in (None, THEOREM_1, *SINGLE_SAMPLE) for n in COST_SIZES],
        "own_step": [
            example(theorem, n) for theorem, sizes in EXAMPLE_SIZES.items() for n in sizes
        ],
    }


def _iterates(
    solver: Solver,
    chosen: Parameters,
    problem: Problem,
    x0: Floats,
    picks: Integers,
    rng: np.random.Generator,
) -> Floats:
    watch = {"seed": rng, "trace_at": picks, "monitor": lambda t, x: {"x": x}}
    arguments = chosen.arguments(solver, problem.smoothness)
    return solver.run(problem, x0, n_iter=int(picks[-1]) + 1, **watch, **arguments).trace["x"]


def _squared_mappings(problem: Problem, points: Floats, rho: Fraction) -> Floats:
    step = float(rho) / problem.smoothness
    return np.square([problem.gradient_mapping(x, step) for x in points]).sum(axis=1)


def cost(theorem: StationarityTheorem | None, n: int) -> Cost:
    """On generated NN-PCA. Without a theorem, of ProxGD with η = 1/L."""
    solver = theorem.solvers[0] if theorem else PROX_GD
    chosen = theorem.parameters_for(solver, n, {}) if theorem else Parameters(Fraction(1), n)
    instance, rng = generated.nnpca(n), stream(0, "single-sample", solver.name, str(chosen))
    problem, m, steps = instance.problem, chosen.epoch_length, []
    gap = problem.objective(instance.x0) - instance.optimum.upper
    # A short step lowers F by about η‖G‖², and one of 1/L by half of that at least.
    n_iter = math.ceil((1.25 + chosen.rho) * problem.smoothness * gap / (chosen.rho * EPSILON))
    for _ in range(RUNS):
        strata = draw_strata(n_iter, rng, stride=math.ceil(SHORTEST / chosen.rho))
        points = _iterates(solver, chosen, problem, instance.x0, strata.picks, rng)
        values = _squared_mappings(problem, points, FIXED_STEP)
        excess = np.cumsum(stratum_sums(strata.ends, values - EPSILON))
        k = np.flatnonzero(excess <= 0)[0]
        reached = strata.ends[k] + excess[k] / (EPSILON - values[k])
        steps.append(m * math.ceil(reached / m))
    return Cost(
        claim=theorem.id if theorem else None,
        solver=solver.name,
        n=n,
        epsilon=EPSILON,
        ifo=float(np.mean([solver.ifo(n, T, chosen.batch_size, m) for T in steps])),
        po=float(np.mean(steps)),
    )


def valley(n: int, slope: float, length: float) -> Problem:
    """f_i(s, y) = −s + slope·y ± sy on [0, length]², half with each sign, plus linear terms that
    cancel in the mean and in both methods' estimates. L = 1, and F(0) − F* = length."""
    rows = np.array([[1, -1], [1, 1]]) / math.sqrt(2)
    labels = 2 * rows @ [1, -slope]
    halves = np.arange(n) % 2
    return Problem(rows[halves], NEGATIVE_SQUARE, Box(0, length), labels[halves], ridge=1)


def example(theorem: StationarityTheorem, n: int) -> Example:
    """As s runs along the boundary y = 0, stale anchors keep pushing y a little way off it."""
    solver, n_iter = theorem.solvers[0], _EXAMPLE_EPOCHS * n
    chosen, rng = theorem.parameters_for(solver, n, {}), stream(0, theorem.id, str(n))
    step, stride = float(chosen.rho), n_iter // _EXAMPLE_LOOKS
    shape = 0.4 * n * step, n_iter * step
    problem, same_f = valley(n, *shape), valley(2, *shape)
    picks = (np.arange(rng.integers(stride), n_iter, stride) for _ in range(RUNS))
    points = np.vstack([_iterates(solver, chosen, problem, np.zeros(2), p, rng) for p in picks])
    own, fixed = (
        float(_squared_mappings(same_f, points, rho).mean() / (step * n ** (2 / 3)))
        for rho in (chosen.rho, FIXED_STEP)
    )
    bound = float(theorem.constant(n, chosen.rho) / n ** (2 / 3))
    return Example(
        claim=theorem.id, solver=solver.name, n=n, own_step=own, fixed_step=fixed, bound=bound
    )
