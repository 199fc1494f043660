"""The two statements about F*: `lower_bound` and `mu`, against the lowest value seen."""

from collections.abc import Iterable

from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.tolerances import CLEAR_EXCESS, EQUAL_RATIOS


def wrong_lower_bound(problem: BaseProblem, lowest: float, f_error: float) -> str | None:
    if problem.lower_bound <= lowest + CLEAR_EXCESS * f_error:
        return None
    return f"`lower_bound` = {problem.lower_bound:.10g} is too high: F reaches {lowest:.10g}."


def gap_and_pl_bound(
    problem: BaseProblem, x: Floats, lowest: float, f_error: float
) -> tuple[float, float]:
    """The two sides of inequality (6), F(x) − F* ≤ D_h(x, μ)/(2μ), with room for rounding."""
    mu, (value, gradient) = problem.mu, problem.objective_and_gradient(x)
    assert mu is not None
    allowed = max(problem.proximal_decrease(x, mu, gradient), 0.0) / (2 * mu)
    return max(value - lowest, 0.0), allowed + CLEAR_EXCESS * f_error


def wrong_mu(
    problem: BaseProblem, lowest: float, f_error: float, iterates: Iterable[Floats]
) -> str | None:
    if problem.mu is None:
        return None
    sides = [gap_and_pl_bound(problem, x, lowest, f_error) for x in iterates]
    failures = [(gap, allowed) for gap, allowed in sides if gap > allowed * (1 + EQUAL_RATIOS)]
    if not failures:
        return None
    gap, allowed = max(failures, key=lambda failure: failure[0] / failure[1])
    return (
        f"`mu` = {problem.mu:.6g} is too large, or F is not PL: at an iterate F(x) − F* is at "
        f"least {gap:.4g}, where inequality (6) allows {allowed:.4g}."
    )
