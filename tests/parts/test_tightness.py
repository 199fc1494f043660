"""The search for the worst problem."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import proxverify as pv
from proxverify.claims import theorems
from proxverify.claims.claim import Parameters
from proxverify.claims.theorems import THEOREM_1
from proxverify.instances.exact.enumeration import expected_stationarity
from proxverify.parts.tightness import measure as search
from proxverify.parts.tightness import two_kinds


@pytest.mark.parametrize("theorem", theorems.STATIONARITY_THEOREMS, ids=lambda t: t.id)
def test_the_search_refutes_only_a_false_bound(theorem):
    true = search.attack(theorem, 60)
    false = search.attack(
        replace(theorem, constant=lambda *a: theorem.constant(*a) / Fraction(10)), 60
    )
    assert (true["verdict"], false["verdict"]) == ("supported", "violated")
    assert false["ratio"] == pytest.approx(10 * true["ratio"], rel=1e-6)


def test_high_precision_is_what_it_says():
    coefficients = np.array([-0.5, 1, 0.3, 0.2, -1, 0.4, 0.9, 1, -0.7, 0.1, 0.3, 0.2])
    trial = search.Trial(pv.NonNegativeBall(), THEOREM_1.parameters(2, {}), 6, coefficients)
    rough, fine, finer = (search.exact_ratios(THEOREM_1, trial, digits=d)[-1] for d in (0, 50, 70))
    assert 0 < abs(fine - finer) < 1e-45
    assert abs(rough - fine) < 1e-13


@pytest.mark.parametrize("n", [1, 1797, 581_012])
@pytest.mark.parametrize("theorem", theorems.STATIONARITY_THEOREMS, ids=lambda t: t.id)
def test_the_search_reaches_the_lower_bound_at_a_data_sets_size(theorem, n):
    check = search.attack_at_size(theorem, n, {}, 8)
    rho = check["params"]["rho"]
    assert check["params"]["n"] == n
    assert check["known_ratio"] == pytest.approx((1 - 2 * rho) / (2 - rho), rel=1e-8)
    assert check["known_ratio"] * (1 - 1e-8) <= check["ratio"] < 0.6


def test_there_is_no_search_outside_the_hypotheses():
    assert search.attack_at_size(theorems.THEOREM_5, 100, {"rho": 0.6}, 8) is None


@pytest.mark.parametrize("operator", search.OPERATORS, ids=repr)
@pytest.mark.parametrize(
    ("theorem", "m"), [(theorems.THEOREM_2, 1), (theorems.THEOREM_2, 2), (theorems.THEOREM_4, 1)]
)
def test_two_kinds_agree_with_all_paths_of_all_components(theorem, m, operator):
    coefficients = np.random.default_rng(0).uniform(-1, 1, 12)
    chosen, solver = Parameters(Fraction(1, 3), 3, m), theorem.solvers[0]
    kinds, start = search.Trial(operator, chosen, 3, coefficients).build()
    rows = [0, 0, 0, 1, 1]
    spelt_out = replace(kinds, hessians=kinds.hessians[rows], linear=kinds.linear[rows])
    x0 = kinds.prox(start, 0)
    np.testing.assert_allclose(
        two_kinds.expected_stationarity(kinds, 5, solver, chosen, x0),
        expected_stationarity(spelt_out, solver, chosen, x0, 3),
        atol=1e-14,
    )
