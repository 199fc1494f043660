"""Problems on which no smaller constant holds, each worked out exactly and run by the solver."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from proxverify.claims.claim import LinearRateTheorem, Parameters, Theorem, ceil_power
from proxverify.problems.losses import NEGATIVE_SQUARE, SQUARED_ERROR
from proxverify.problems.operators import Box, NoPenalty
from proxverify.problems.problem import Problem
from proxverify.solvers.methods import Solver

_TRACED_STEPS = 16
_SLOPE_LENGTH = 200  # in fixed steps; G falls off over the last one
_LEAST_STAGE = 1000  # steps; the lower bound rises towards its limit with κ
_HALVING_POINT = Fraction("0.795")  # the mean of e^(−2t) up to here is just above 1/2


class LowerBound(NamedTuple):
    """`reached` is the real solver's result over the exact one: 1 if they agree."""

    constant: Fraction
    reached: float


def lower_bound(theorem: Theorem, solver: Solver, n: int, chosen: Parameters) -> LowerBound:
    if isinstance(theorem, LinearRateTheorem):
        return stage_lower_bound(solver, n, chosen)
    if measured_at := getattr(theorem, "measured_at", None):
        return slope_lower_bound(solver, n, chosen, float(measured_at))
    return stationarity_lower_bound(solver, n, chosen)


def slope_lower_bound(solver: Solver, n: int, chosen: Parameters, measured_at: float) -> LowerBound:
    """f_i = x over x ≥ 0, from far away: each step gains ρ while G = 1, so C ≥ 1/ρ."""
    # That is x − (10⁻⁸x)². A ridge could cancel the square, but ProxSAGA would take O(n) a step.
    rows, labels = np.full((n, 1), 1e-8), np.full(n, -1e8)
    problem = Problem(rows, NEGATIVE_SQUARE, Box(0, math.inf), labels)
    gap = _SLOPE_LENGTH * measured_at
    stride = math.ceil(measured_at / chosen.rho)
    values = solver.run(
        problem,
        [gap],
        n_iter=_SLOPE_LENGTH * stride,
        trace_at=range(stride // 2, _SLOPE_LENGTH * stride, stride),
        monitor=lambda t, x: {"G": problem.gradient_mapping(x, measured_at)[0]},
        **chosen.arguments(solver, smoothness=1),
    ).trace["G"]
    return LowerBound(1 / chosen.rho, float(stride * values @ values / gap * chosen.rho))


def stationarity_lower_bound(solver: Solver, n: int, chosen: Parameters) -> LowerBound:
    """f_i = (x + 1 − ρ)²/2 over x ≥ 0, from x⁰ = ρ: one step ends at the minimizer, with G = 1.

    The gap is ρ(2 − ρ)/2, so Σ‖G‖²/gap is 2/(ρ(2 − ρ)) however long the run.
    """
    rho = float(chosen.rho)
    problem = Problem(np.ones((n, 1)), SQUARED_ERROR, Box(0, math.inf), np.full(n, rho - 1))
    trace = solver.run(
        problem,
        [rho],
        n_iter=_TRACED_STEPS,
        trace_at=range(_TRACED_STEPS + 1),
        **chosen.arguments(solver, problem.smoothness),
    ).trace
    measured = trace["stationarity"][:-1].sum() / (trace["objective"][0] - trace["objective"][-1])
    constant = 2 / (chosen.rho * (2 - chosen.rho))
    return LowerBound(constant, float(measured / float(constant)))


def stage_lower_bound(solver: Solver, n: int, chosen: Parameters) -> LowerBound:
    """f_i = (x₁²/κ + x₂²)/2 from (1, 0): a stage of `constant`·κ steps does not halve the gap.

    E x₁ shrinks by 1 − ρ/κ a step, and noise only adds to E x₁². x₂ makes L = 1 and never moves,
    so the run leaves it out.
    """
    rho, m = chosen.rho, chosen.epoch_length
    steps = m * math.ceil(max(Fraction(_LEAST_STAGE), ceil_power(n, Fraction(1, 3)) / rho) / m)
    kappa = steps * rho / _HALVING_POINT
    # (1 − a)^(2t) lies above its binomial series cut after an odd power; then sum over t < T.
    a = 1 - (1 - rho / kappa) ** 2
    mean_gap = sum(math.comb(steps, j + 1) * (-a) ** j for j in range(20)) / Fraction(steps)
    if not mean_gap > Fraction(1, 2):
        raise ArithmeticError(f"a stage of {steps} steps halves the gap at κ = {kappa}")
    mu, stride = float(1 / kappa), steps // _LEAST_STAGE  # a tiny ρ makes millions of steps
    problem = Problem(np.full((n, 1), math.sqrt(mu)), SQUARED_ERROR, NoPenalty())
    gaps = solver.run(
        problem,
        [1],
        n_iter=steps,
        trace_at=range(stride // 2, steps, stride),
        monitor=lambda t, x: {"gap": float(x[0] ** 2)},
        **chosen.arguments(solver, smoothness=1),
    ).trace["gap"]
    return LowerBound(steps / kappa, float(gaps.mean() / float(mean_gap)))
