"""Inequalities (16) and (28) on a grid of parameters."""

from fractions import Fraction
from itertools import product

from proxverify.claims import theorems
from proxverify.claims.claim import Parameters
from proxverify.claims.recursions import saga_recursion, svrg_recursion
from proxverify.evidence.verdicts import Check, Interval, judge, make_check

_BATCHES = (1, 2, 3, 5, 10, 30, 100, 300)
_SIZES = (1, 2, 3, 5, 10, 30, 100, 300, 1000)
_RHOS = (Fraction(1, 100), Fraction(1, 10), Fraction(1, 5), Fraction(1, 3), Fraction(49, 100))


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
        problem, params = f"recursion-{number}", {"points": len(ratios)}
        checks.append(
            make_check(theorem.id, "exact", judge(ratio), ratio, problem=problem, params=params)
        )
    return checks
