"""The paper's constants follow, and wrong ones do not."""

from dataclasses import replace
from fractions import Fraction

from proxverify.claims import recursions
from proxverify.claims.claim import PowerRule
from proxverify.claims.theorems import THEOREM_2, THEOREM_5, THEOREM_8
from proxverify.parts.symbolic import measure as symbolic


def test_the_papers_constants_follow():
    checks = symbolic.audit()["checks"]
    assert {check["verdict"] for check in checks} == {"supported"}
    assert {check["claim"] for check in checks} == {f"theorem-{k}" for k in range(1, 10)}


def test_wrong_constants_do_not():
    too_long = PowerRule(lambda n: Fraction(1, 3), Fraction(2, 3), Fraction(1, 2))
    checks = [
        symbolic.check_special_case(replace(THEOREM_2, constant=lambda n, rho: 17), THEOREM_5),
        symbolic.check_special_case(replace(THEOREM_2, parameters=too_long), THEOREM_5),
        symbolic.check_telescoped_sum(replace(THEOREM_5, constant=lambda n, rho: 2 / rho)),
        symbolic.check_stage_length(replace(THEOREM_8, stage_factor=lambda rho: 5 / rho)),
    ]
    assert [check["verdict"] for check in checks] == ["violated"] * 4
    assert recursions.svrg_recursion(Fraction(1, 3), 1, 10, Fraction(1, 10)) > 1
    assert recursions.saga_recursion(Fraction(1, 5), 1, 100) > 1
