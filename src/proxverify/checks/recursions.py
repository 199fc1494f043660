"""The recursions behind inequalities (16) and (28), in exact fractions, with L = 1."""

from fractions import Fraction
from itertools import product

from proxverify.checks.verdicts import Check, Interval, judge, make_check
from proxverify.claims import theorems
from proxverify.claims.claim import Parameters

_BATCHES = (1, 2, 3, 5, 10, 30, 100, 300)
_SIZES = (1, 2, 3, 5, 10, 30, 100, 300, 1000)
_RHOS = (Fraction(1, 100), Fraction(1, 10), Fraction(1, 5), Fraction(1, 3), Fraction(49, 100))


def svrg_recursion(rho: Fraction, b: int, m: int, beta: Fraction) -> Fraction:
    """Left side of (16) over its right side, at t = 0, where c_(t+1) is largest."""
    c = Fraction(0)
    for _ in range(m - 1):
        c = c * (1 + beta) + rho / (2 * b)
    return (c * (1 + 1 / beta) + Fraction(1, 2)) * 2 * rho


def saga_recursion(rho: Fraction, b: int, n: int) -> Fraction:
    """The same for (28), at the fixed point of (27), which c_t approaches as T grows."""
    beta, kept = Fraction(b, 4 * n), (1 - Fraction(1, n)) ** b
    c = rho / (2 * b) / (1 - (1 + beta) * kept)
    return (c * (1 + kept / beta) + Fraction(1, 2)) * 2 * rho


def check_recursions() -> list[Check]:
    """Over a grid that includes the longest epoch and the largest ρ that the theorems allow."""
    svrg = [
        svrg_recursion(rho, b, m, Fraction(1, m))
        for rho, b in product(_RHOS, _BATCHES)
        for m in {1, 2, 10, theorems.longest_epoch(rho, b)}
        if theorems.SVRG_CONDITION.holds(b, Parameters(rho, b, m))
    ]
    saga = [
        saga_recursion(rho, b, n)
        for n, b in product(_SIZES, _BATCHES)
        for rho in {*_RHOS, theorems.largest_saga_rho(n, b, _RHOS[-1])}
        if b <= n and theorems.SAGA_CONDITION.holds(n, Parameters(rho, b))
    ]
    checks = []
    for theorem, number, ratios in ((theorems.THEOREM_5, 16, svrg), (theorems.THEOREM_6, 28, saga)):
        ratio = Interval.exactly(float(max(ratios)))
        fields = {"problem": f"recursion-{number}", "params": {"points": len(ratios)}}
        checks.append(make_check(theorem.id, "exact", judge(ratio), ratio, **fields))
    return checks
