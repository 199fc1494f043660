"""Small computations that show the errata."""

from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

from proxverify.claims.claim import Parameters
from proxverify.claims.recursions import svrg_recursion
from proxverify.claims.theorems import SVRG_CONDITION
from proxverify.instances import generated
from proxverify.problems.losses import SQUARED_ERROR
from proxverify.problems.operators import L1, NoPenalty
from proxverify.problems.problem import Problem
from proxverify.solvers.multiset_saga import multiset_saga
from proxverify.solvers.saga import prox_saga

Demonstration = tuple[object, str]  # true if the computation shows the point; what it found


def scale_of_the_objective() -> Demonstration:
    instance = generated.nnpca(64)
    rows, x = instance.problem.rows.to_dense(), instance.x0
    factor = -(x @ rows.T @ rows @ x) / 2 / instance.problem.objective(x)
    return np.isclose(factor, 32), f"With n = 64, (7) is {factor:.6g} times the mean of the f_i."


@cache
def multiset_runs() -> dict[str, list[float]]:
    """‖G‖² under both readings of line 8."""
    instance = generated.nnpca(64)
    step = 1 / (5 * instance.problem.smoothness)
    literal, ours = (
        solver(instance.problem, instance.x0, step, 2000, 16).trace
        for solver in (multiset_saga, prox_saga)
    )
    return {
        "iteration": ours["iteration"].tolist(),
        "multiset": literal["stationarity"].tolist(),
        "set": ours["stationarity"].tolist(),
    }


def multiset() -> Demonstration:
    literal, ours = (multiset_runs()[reading][-1] for reading in ("multiset", "set"))
    return literal > 1e6 * ours, (
        f"After 2,000 steps with n = 64 and b = 16, ‖G‖² is {literal:.1e} as a multiset "
        f"and {ours:.1e} as a set."
    )


def _sparse_example() -> Problem:
    return Problem([[1.0, 0.0]], SQUARED_ERROR, L1(1.0))  # f = x₁²/2, h = ‖x‖₁, F* = 0


def decrease_grows() -> Demonstration:
    problem, x = _sparse_example(), np.array([0.0, 1.0])
    values = [problem.proximal_decrease(x, c, problem.gradient(x)) for c in (0.25, 0.5, 1.0)]
    return values[0] < values[1] < values[2], (
        "For f = x₁²/2, h = ‖x‖₁ and x = (0, 1), D_h at 1/4, 1/2 and 1 is "
        + ", ".join(f"{value:.4g}" for value in values)
        + "."
    )


def wrong_beta() -> Demonstration:
    rho, b, m, n = Fraction(1, 5), 1, 2, 100
    printed, meant = (svrg_recursion(rho, b, m, beta) for beta in (Fraction(b, n), Fraction(1, m)))
    return SVRG_CONDITION.holds(n, Parameters(rho, b, m)) and meant <= 1 < printed, (
        f"With n = 100, b = 1, m = 2 and ρ = 1/5, the left side of (16) is {float(printed):.3g} "
        f"times its right side for β = b/n, and {float(meant):.3g} times for β = 1/m."
    )


def pl_too_strict() -> Demonstration:
    problem, x = _sparse_example(), np.array([0.0, 1.0])
    gradient, gap = problem.gradient(x), problem.objective(x)
    least = min(
        mu * gap / (problem.proximal_decrease(x, mu, gradient) / 2)
        for mu in np.geomspace(1e-4, 1e4, 81)
    )
    return least > 1, (
        "For f = x₁²/2, h = ‖x‖₁ and x = (0, 1), the left side of (6) exceeds the right for each "
        f"of 81 values of μ from 1e-4 to 1e4; the least ratio is {least:.5f}."
    )


def any_step() -> Demonstration:
    instance = generated.nnpca(64)
    steps = (1 / instance.problem.smoothness, 1e6)
    fair, huge = (np.sum(instance.problem.gradient_mapping(instance.x0, s) ** 2) for s in steps)
    text = f"At the start of an NN-PCA run ‖G‖² is {fair:.2g} for η = 1/L, {huge:.1e} for η = 1e6."
    return huge < 1e-9 * fair, text


def nonconvex_h() -> Demonstration:
    x, z = Fraction(1, 10), -1
    y = min((-1, 1), key=lambda point: abs(point - x))
    left, right = (y - x) ** 2 / 2, ((z - x) ** 2 - (y - z) ** 2) / 2
    return left > right, (
        "For h the indicator of {−1, 1}, η = 1, x = 0.1 and z = −1, the lemma would say "
        f"{float(left):g} ≤ {float(right):g}.".replace("-", "−")
    )


def variance_factor() -> Demonstration:
    terms, b = (-1, 1), 3  # f_i = ±x²/2, so L = 1, at distance 1 from the snapshot
    batches = list(product(terms, repeat=b))
    variance = sum(Fraction(sum(batch), b) ** 2 for batch in batches) / len(batches)
    printed = sum(Fraction(sum(t**2 for t in batch), b) for batch in batches) / len(batches)
    return variance <= Fraction(1, b) < printed, (
        f"For f_i = ±x²/2, b = 3 and ‖x − x̃‖ = 1, the variance is {variance} and the lemma's bound "
        f"is 1/3, but the line printed between them is {printed}."
    )


def gap_bounds_the_mapping() -> Demonstration:
    instance = generated.shifted_pca(64, 16)
    problem, step = instance.problem, 1 / (5 * instance.problem.smoothness)
    trace = prox_saga(problem, instance.x0, step, 50, 16, trace_at=range(51)).trace
    allowed = 2 * (trace["objective"] - instance.optimum.upper) / step
    largest = float(np.max(trace["stationarity"] / allowed))
    text = f"Over 50 steps on a PL problem, ‖G‖² is at most {largest:.2g} times 2(F − F*)/η."
    return 0 < largest <= 1, text


def unbounded_variance() -> Demonstration:
    problem = Problem([[1.0], [0.0]], SQUARED_ERROR, NoPenalty())
    near, far = (np.var([problem.batch_gradient([x], [i]) for i in (0, 1)]) for x in (2.0, 2e3))
    return far > 1e5 * near > 0, (
        f"The terms x²/2 and 0 meet the paper's assumptions. Their gradients' variance is {near:g} "
        f"at x = 2 and {far:,.0f} at x = 2,000."
    )


def mean_of_the_table() -> Demonstration:
    curvatures = table = np.array([1, -1])
    meant, printed = np.mean(curvatures * table), np.mean(curvatures.mean() * table)
    return meant != printed, (
        f"For f_i = ±x²/2 and α_i = ±1, g is {meant:g}, but the sum as printed is {printed:g}."
    )
