"""The rules that give verdicts, on records made to sit at their edges."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from proxverify.checks.comparison import check_comparison
from proxverify.checks.complexity import check_complexity
from proxverify.checks.controls import check_control
from proxverify.checks.theorems import check_theorem
from proxverify.checks.verdicts import Standard
from proxverify.claims import theorems
from proxverify.claims.claim import ceil_power, floor_power
from proxverify.claims.complexity import RATES
from proxverify.experiments import comparison, generated
from proxverify.experiments.complexity import sweeps
from proxverify.experiments.controls import CONTROLS
from proxverify.experiments.linear_rate import measure_linear_rate
from proxverify.experiments.setting import Setting
from proxverify.experiments.stationarity import measure_stationarity
from proxverify.experiments.streams import stream
from proxverify.problems.problem import Problem
from proxverify.solvers.methods import PROX_SGD, PROX_SVRG

THREE = Standard(3, 0.05)


@given(st.integers(1, 10**9))
def test_powers_are_rounded_in_integers(n):
    for size in (n, round(n ** (1 / 3)) ** 3):
        b, m = ceil_power(size, Fraction(2, 3)), floor_power(size, Fraction(1, 3))
        assert (b - 1) ** 3 < size**2 <= b**3
        assert m**3 <= size < (m + 1) ** 3


@given(st.integers(1, 10**7))
def test_default_parameters_meet_their_hypotheses(n):
    for theorem in theorems.THEOREMS:
        for solver in theorem.solvers:
            hypotheses = theorem.hypotheses(n, theorem.parameters_for(solver, n, {}), solver)
            assert len(hypotheses) == 3
            assert all(hypotheses.values())


def test_the_interval_is_students():
    values = [0.3, 0.1, 0.4, 0.15]
    expected = stats.ttest_1samp(values, 0).confidence_interval(1 - 0.05 / 7)
    assert Standard(4, 0.05).shared_by(7).interval(values)[1:] == pytest.approx(expected)


def stationarity_check(values, f_star=(-1.0, -1.0), standard=THREE):
    """The bound is F(x⁰) − F*, as 18·L = T."""
    record = {"params": {"n": 8, "rho": 1 / 3, "L": 1.0}, "f_start": 0.0, "rounding_floor": 0}
    record |= {"f_star_lower": f_star[0], "f_star_upper": f_star[1], "ends": [18], "ladder": [18]}
    records = [record | {"stationarity": [value]} for value in values]
    return check_theorem(theorems.THEOREM_2, "prox-svrg", records, standard)


@pytest.mark.parametrize(
    ("values", "f_star", "verdict"),
    [
        ([0.50, 0.51, 0.52], (-1, -1), "supported"),
        ([1.50, 1.51, 1.52], (-1, -1), "violated"),
        ([0.50, 0.90, 1.10], (-1, -1), "inconclusive"),
        ([1.50, 1.51, 1.52], (-2, -1), "inconclusive"),  # either verdict would depend on F*
        ([2.50, 2.51, 2.52], (-2, -1), "violated"),
        ([0.1, 0.1, math.nan], (-1, -1), "inconclusive"),
        ([0.1, 0.1, math.inf], (-1, -1), "inconclusive"),
        ([0.1, 0.1], (-1, -1), "inconclusive"),  # a seed is missing
        ([0.0, 0.0, 0.0], (0, 0), "inconclusive"),
    ],
)
def test_stationarity_verdicts(values, f_star, verdict):
    assert stationarity_check(values, f_star)["verdict"] == verdict


def test_one_seed_supports_nothing():
    assert stationarity_check([0.001], standard=Standard(1, 0.05))["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("gaps", "width", "verdict", "judged"),
    [
        ([(1, 0.4), (0.5, 0.1)], 0, "supported", 2),
        ([(1, 0.01), (0.5, 0.3)], 0, "violated", 2),  # although the product is below 1/4
        ([(1, 0.1), (1e-14, 1e-14), (1e-3, 1e-3)], 0, "supported", 1),
        ([(1, 0.49999)], 5e-5, "inconclusive", 1),
        ([(1, math.nan)], 0, "inconclusive", 0),
    ],
)
def test_linear_rate_verdicts(gaps, width, verdict, judged):
    stages = [{"start_gap": start, "mean_gap": mean, "pl_ratio": 0.5} for start, mean in gaps]
    record = {"stages": stages, "f_star_lower": -width, "f_star_upper": 0.0}
    check = check_theorem(theorems.THEOREM_7, "pl-svrg", [record] * 3, THREE)
    assert (check["verdict"], len(check.get("stages", []))) == (verdict, judged)


def test_unmet_hypotheses_are_named():
    theorem, options = theorems.THEOREM_5, {"batch_size": 1, "rho": 0.4, "epoch_length": 9}
    setting = Setting.of(theorem, PROX_SVRG, generated.nnpca(27), options)
    check = check_theorem(
        theorem, "prox-svrg", [measure_stationarity(setting, 9, stream(0))], THREE
    )
    assert (check["verdict"], check["reason"]) == ("not-applicable", "Not met: 4ρ²m²/b + ρ ≤ 1.")


def test_a_wrong_mu_fails_inequality_6():
    instance, theorem = generated.least_squares(), theorems.THEOREM_8
    true = instance.problem
    wrong = Problem(true.rows, true.loss, true.operator, true.labels, mu=3 * true.mu)
    setting = Setting.of(theorem, theorem.solvers[0], replace(instance, problem=wrong))
    records = [measure_linear_rate(setting, 1, stream(seed)) for seed in range(3)]
    check = check_theorem(theorem, "pl-svrg", records, THREE)
    assert (check["verdict"], check["hypotheses"]["(6) at the iterates"]) == (
        "not-applicable",
        False,
    )


@pytest.mark.parametrize("control", CONTROLS.values(), ids=CONTROLS)
def test_controls_are_violated_and_their_twins_supported(control):
    """At the strictness of a study with 300 checks, more than the paper's seven sets give."""
    records = [control.measure(seed) for seed in range(5)]
    check = check_control(control, records, Standard(5, 0.05 / 300))
    assert (check["verdict"], check["twin"]["verdict"]) == ("violated", "supported")


@pytest.mark.parametrize(
    ("decades_per_pass", "reaching", "expected"),
    [
        ((0.3, 1.0, 0.9), 3, ["supported"] * 5),
        ((0.3, 1.0, 0.1), 1, ["supported", *["violated"] * 4]),
    ],
)
def test_section_6_rules(decades_per_pass, reaching, expected):
    passes, names = np.arange(11.0), [solver.name for solver in comparison.COMPARED]
    runs = {
        name: [
            {"passes": passes, "objective": 10 ** -(speed * passes * s)} for s in (0.99, 1, 1.01)
        ]
        for name, speed in zip(names, decades_per_pass, strict=True)
    }
    tuning = {
        name: {"winner": {}, "grid": [{}] * 4, "final_log_gap": [-3] * count + [0] * (4 - count)}
        for name, count in zip(names, (1, reaching, reaching), strict=True)
    }
    checks, _ = check_comparison(runs, tuning, 0.0, THREE)
    assert [check["verdict"] for check in checks] == expected
    assert checks[2]["ratio"] == pytest.approx(decades_per_pass[2] / decades_per_pass[1])


def test_tuning_is_even_handed_and_flags_the_edge():
    instance = generated.nnpca(64)
    grids = [comparison.step_grid(instance, solver, 12) for solver in comparison.COMPARED]
    assert {(len(grid), grid[0]["step"], grid[-1]["step"]) for grid in grids[1:]} == {
        (12, grids[0][0]["step"], grids[0][-1]["step"])
    }
    runs = [
        comparison.run_from_warm_start(instance, solver, {"step": 0.1}, 6, seed=0)
        for solver in comparison.COMPARED
    ]
    assert len({(run["objective"][0], run["passes"][-1]) for run in runs}) == 1
    assert comparison.tune(instance, PROX_SGD, 3, 6, 1)["on_edge"]  # two steps, both at an end
    assert not comparison.tune(instance, PROX_SVRG, 3, 12, 1)["on_edge"]


@pytest.mark.parametrize(
    ("share", "verdict"),
    [
        (lambda point: 0.3, "supported"),
        (lambda point: 1 / point.n, "supported"),
        (lambda point: 1.5, "violated"),
        (lambda point: point.n / 10_000, "inconclusive"),
    ],
)
def test_complexity_rules(share, verdict):
    def counts(rate, point):
        ifo, po = (sum(order.terms(point)) for order in (rate.ifo, rate.po))
        taken = {"ifo": share(point) * ifo, "po": share(point) * po}
        return taken | {"ifo_allowed": ifo, "po_allowed": po}

    runs = {
        rate.id: [{v: [counts(rate, p) for p in points] for v, points in sweeps(rate).items()}] * 3
        for rate in RATES
    }
    checks, found = check_complexity(runs, THREE)
    assert {check["verdict"] for check in checks} == {verdict}
    assert [e["claimed"] for e in found["rates"]["svrg"]["exponents"]] == pytest.approx(
        [2 / 3, 0, 1, 1]
    )
