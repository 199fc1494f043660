"""The instances that no smaller constant survives, and the one that ProxSGD does not."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import proxverify as pv
from proxverify.claims.claim import LinearRateTheorem
from proxverify.parts.proofs import checker, counterexample, instances
from proxverify.parts.proofs.certified import Certificates
from proxverify.parts.proofs.methods import PROVABLE
from proxverify.parts.proofs.review import contraction


@pytest.mark.parametrize(
    ("theorem", "n"),
    [(t, n) for t in PROVABLE for n in (1, 8, 300) if n >= checker.least_n(checker.CLAIMS[t.id])],
    ids=lambda value: getattr(value, "id", value),
)
def test_the_real_solver_reaches_the_lower_bound(theorem, n):
    linear, fixed_step = isinstance(theorem, LinearRateTheorem), "single" in theorem.id
    settings = {solver: theorem.parameters_for(solver, n, {}) for solver in theorem.solvers}
    certificates = Certificates()
    assert certificates.prove(theorem)
    certified = certificates.of_claim(theorem.id, n, {s.name: c for s, c in settings.items()})
    for solver, chosen in settings.items():
        lower = instances.lower_bound(theorem, solver, n, chosen)
        assert lower.reached == pytest.approx(
            1, rel=5e-3 if fixed_step else 1e-3 if linear else 1e-9
        )
        assert 1 <= certified / lower.constant <= (2.2 if fixed_step else 1.7 if linear else 1.35)


@given(st.fractions(2, 50, max_denominator=10), st.fractions(1, 30, max_denominator=10))
def test_the_certified_stage_halves_the_gap_and_a_shorter_one_need_not(constant, kappa):
    steps = math.ceil(checker.HALVING * constant * kappa + 1)
    shorter = math.floor(Fraction(79, 100) * constant * kappa)
    assert contraction(constant, kappa, steps) <= Fraction(1, 2)
    assert contraction(constant, kappa, shorter) > Fraction(1, 2)


@pytest.mark.parametrize(("b", "n_iter"), [(1, 6), (2, 3)])
def test_the_exact_mean_is_that_of_prox_sgd_over_all_paths(b, n_iter):
    problem, values = counterexample.linear_problem(), []
    for path in product(range(2), repeat=b * n_iter):
        samples = np.reshape(path, (n_iter, b))
        result = pv.prox_sgd(
            problem, [0], 0.25, n_iter, samples=samples, trace_at=range(1, n_iter + 1)
        )
        values.append(result.trace["stationarity"])
    exact = counterexample.exact_stationarity(b, n_iter)
    np.testing.assert_allclose(np.mean(values, axis=0), np.array(exact, float), atol=1e-12)


@pytest.mark.parametrize("b", counterexample.BATCH_SIZES)
def test_prox_sgd_stays_above_its_floor_where_prox_svrg_stays_put(b):
    assert min(counterexample.exact_stationarity(b, 30)) >= Fraction(1, 2**b)
    found = counterexample.demonstrate(b)
    assert found["constant_step"] == pytest.approx(found["exact"], abs=0.03)
    assert found["falling_step"] == pytest.approx(found["exact"], abs=0.03)
    assert found["fixed_measure"] < 1e-4
    assert found["distance"] < 1e-3
    assert found["svrg"] == 0
