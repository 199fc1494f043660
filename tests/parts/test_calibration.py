"""The estimators against exact expectations."""

import numpy as np

import proxverify as pv
from proxverify.instances.exact import enumeration
from proxverify.instances.exact.quadratics import Quadratics
from proxverify.parts.calibration import measure as calibration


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
    setup = calibration.product_setup()
    problem, x0 = setup.instance.problem, setup.instance.x0
    exact = enumeration.expected_restart_objective(
        Quadratics.of(problem), setup.solver, setup.chosen, x0, 8, 2
    )
    runs = (
        pv.pl_svrg(problem, x0, n_iter=8, n_stages=2, seed=s, **setup.arguments)
        for s in range(2000)
    )
    values = np.array([problem.objective(run.x) for run in runs])
    assert abs(values.mean() - exact) < 3 * values.std() / np.sqrt(values.size)
