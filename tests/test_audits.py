"""Exact expectations, calibration, algebra, lemmas and errata; and that each can fail."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import proxverify as pv
from proxverify.checks import calibration, recursions, symbolic
from proxverify.checks.errata import list_errata
from proxverify.checks.exact import enumeration, search
from proxverify.checks.exact.quadratics import Quadratics
from proxverify.checks.lemmas import check_lemmas
from proxverify.claims import theorems
from proxverify.claims.claim import Parameters, PowerRule
from proxverify.claims.theorems import THEOREM_1, THEOREM_2, THEOREM_5, THEOREM_8
from proxverify.experiments import generated
from proxverify.solvers.methods import PROX_SAGA, PROX_SVRG

ROWS, START = np.array([[1, 0], [0.6, 0.8]]), np.array([0.0, 1.0])


def mean_over_replays(problem, solver, chosen, n_iter):
    """E‖G(x_a)‖² from the compiled solver, run once on every sample path."""
    shape = (n_iter, *((2,) if solver is PROX_SAGA else ()), chosen.batch_size)
    arguments = chosen.arguments(solver, problem.smoothness) | {"trace_at": range(n_iter)}
    paths = np.array(list(product(range(problem.n), repeat=np.prod(shape)))).reshape(-1, *shape)
    runs = (solver.run(problem, START, n_iter=n_iter, samples=path, **arguments) for path in paths)
    return np.mean([run.trace["stationarity"] for run in runs])


def test_the_known_exact_value():
    problem, chosen = pv.nnpca(ROWS), THEOREM_1.parameters(2, {})
    quadratics = Quadratics.of(problem)
    exact = enumeration.expected_stationarity(quadratics, PROX_SVRG, chosen, START, 8).mean()
    assert exact == pytest.approx(0.26837618239092, abs=1e-12)
    assert mean_over_replays(problem, PROX_SVRG, chosen, 8) == pytest.approx(exact, abs=1e-14)
    gap = problem.objective(START) - quadratics.least_value(quadratics.candidates())
    assert THEOREM_1.constant(2, chosen.rho) * 2 * gap / 8 == pytest.approx(2.16)


@pytest.mark.parametrize("operator", search.OPERATORS, ids=repr)
@pytest.mark.parametrize(
    ("solver", "b", "m", "n_iter"),
    [(PROX_SVRG, 2, 4, 4), (PROX_SAGA, 1, 1, 5)],
    ids=["svrg", "saga"],
)
def test_enumeration_agrees_with_the_solvers(operator, solver, b, m, n_iter):
    problem = pv.Problem(ROWS, pv.NEGATIVE_SQUARE, operator, [1, -0.5], ridge=1.7)
    chosen = Parameters(Fraction(2, 5), b, m)
    exact = enumeration.expected_stationarity(Quadratics.of(problem), solver, chosen, START, n_iter)
    assert mean_over_replays(problem, solver, chosen, n_iter) == pytest.approx(exact.mean(), 1e-12)


def test_enumeration_of_saga_with_repeated_indices():
    problem, chosen = pv.shifted_pca(ROWS, [1, -1], 3), Parameters(Fraction(1, 2), 2)
    exact = enumeration.expected_stationarity(Quadratics.of(problem), PROX_SAGA, chosen, START, 4)
    paths = np.array(list(product(range(2), repeat=8))).reshape(-1, 2, 2, 2)
    step, first = 0.5 / problem.smoothness, np.zeros((1, 2, 2), int)  # the first draw is idle
    ends = [pv.prox_saga(problem, START, step, 3, samples=np.vstack([first, p])) for p in paths]
    assert np.mean([end.trace["stationarity"][-1] for end in ends]) == pytest.approx(
        exact[3], 1e-12
    )


@given(st.sampled_from(search.OPERATORS), st.integers(0, 10**6))
def test_no_point_lies_below_the_certified_optimum(operator, seed):
    rng = np.random.default_rng(seed)
    genes = rng.uniform(-1, 1, 12) + 0.4 * isinstance(operator, pv.L1 | pv.NoPenalty)
    problem, _ = search.Trial(operator, None, 0, genes).build()
    if (candidates := problem.candidates()) is not None:
        points = problem.prox(rng.standard_normal((20_000, 2)) * 2, 0)
        points = np.concatenate([points, points * [1, 0], points * [0, 1]])
        assert (
            problem.least_value(candidates)
            <= problem.objective(problem.prox(points, 0)).min() + 1e-12
        )
    else:
        assert np.linalg.eigvalsh(problem.hessians.mean(axis=0))[0] < 1e-6


@pytest.mark.parametrize("theorem", theorems.STATIONARITY_THEOREMS, ids=lambda t: t.id)
def test_the_search_refutes_only_a_false_bound(theorem):
    true = search.attack(theorem, 200)
    false = search.attack(
        replace(theorem, constant=lambda *a: theorem.constant(*a) / Fraction(10)), 200
    )
    assert (true["verdict"], false["verdict"]) == ("supported", "violated")
    assert false["ratio"] == pytest.approx(10 * true["ratio"], rel=1e-6)


def test_high_precision_is_what_it_says():
    genes = np.array([-0.5, 1, 0.3, 0.2, -1, 0.4, 0.9, 1, -0.7, 0.1, 0.3, 0.2])
    trial = search.Trial(pv.NonNegativeBall(), THEOREM_1.parameters(2, {}), 6, genes)
    rough, fine, finer = (search.exact_ratios(THEOREM_1, trial, digits=d)[-1] for d in (0, 50, 70))
    assert 0 < abs(fine - finer) < 1e-45
    assert abs(rough - fine) < 1e-13


def test_estimators_are_unbiased_and_intervals_mostly_cover():
    cases = calibration.calibrate(2000)
    assert len(cases) == 4
    for case in cases:
        assert (
            abs(case["mean"] - case["exact"]) < 3 * case["standard_error"] < 0.015 * case["exact"]
        )
        assert 0.75 < case["coverage"] < 0.99
        assert case["top_below_truth"] < 0.08


def test_the_public_pl_solver_has_the_enumerated_expectation():
    setting = calibration.product_setting()
    problem, x0 = setting.instance.problem, setting.instance.x0
    exact = enumeration.expected_restart_objective(
        Quadratics.of(problem), setting.solver, setting.chosen, x0, 8, 2
    )
    runs = (
        pv.pl_svrg(problem, x0, n_iter=8, n_stages=2, seed=s, **setting.arguments)
        for s in range(2000)
    )
    values = np.array([problem.objective(run.x) for run in runs])
    assert abs(values.mean() - exact) < 3 * values.std() / np.sqrt(values.size)


def test_the_papers_constants_follow():
    checks = symbolic.check_constants() + recursions.check_recursions()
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


def violated_lemmas(instance):
    return {int(c["claim"][-1]) for c in check_lemmas(instance) if c["verdict"] != "supported"}


def test_lemmas_hold_and_fail_with_a_wrong_constant_or_operator():
    instance = generated.nnpca(216)
    assert violated_lemmas(instance) == set()

    understated = pv.nnpca(instance.problem.rows)
    understated.smoothness = 0.2
    assert violated_lemmas(replace(instance, problem=understated)) >= {3, 4, 6}

    class Overshooting(pv.L1):
        def prox(self, x, step):
            return super().prox(x, 3 * step)

    wrong = pv.Problem(instance.problem.rows, pv.NEGATIVE_SQUARE, Overshooting(0.05))
    assert violated_lemmas(replace(instance, problem=wrong)) >= {1, 2, 5}


def test_every_demonstration_confirms_its_erratum():
    confirmed = [row["confirmed"] for row in list_errata() if row["demonstration"]]
    assert confirmed == [True] * 9
