"""Right solvers are supported and wrong ones are not, on the default study's data and settings.

The tests marked `power` do the same for all theorems, and count false alarms: `make test-power`.
"""

from dataclasses import replace

import numpy as np
import pytest
from faulty import FAULTY, RIGHT, svrg
from real_data import instance_of

import proxverify as pv
from proxverify.checks.gradient_mapping import horizon, measure_stationarity
from proxverify.checks.linear_rate import measure_linear_rate
from proxverify.checks.setup import Setup
from proxverify.checks.theorem import check_theorem, run_seed
from proxverify.claims import theorems
from proxverify.claims.claim import LinearRateTheorem
from proxverify.claims.theorems import THEOREM_2, THEOREM_4, THEOREM_7, THEOREM_8
from proxverify.data.prepared import Prepared
from proxverify.data.rows import Rows
from proxverify.evidence.strata import running_means
from proxverify.evidence.streams import stream
from proxverify.evidence.verdicts import Standard
from proxverify.instances import generated
from proxverify.instances.from_data import DATA_PROBLEMS, certify
from proxverify.solvers.generators import from_generator
from proxverify.solvers.stepper import Stepper
from proxverify.study.config import default_config

DEFAULTS = default_config()
PAPERS = [theorem for theorem in theorems.THEOREMS if theorem.id.startswith("theorem")]
# These converge on any data, within the bound: only the probe can tell them from the algorithm.
CONVERGING = ("correction-over-n", "half-only", "last-row", "early-rows", "half-the-step", "sag")
CONVERGING += ("follows-x", "over-n-plus-1", "prox-without-the-step")


def check(setup, seeds=range(5), twin=False, probe=True, budget=DEFAULTS["horizon"]):
    def measure(setup, rng):
        if isinstance(setup.theorem, LinearRateTheorem):
            return measure_linear_rate(setup, DEFAULTS["pl"]["stages"], rng, twin=twin)
        return measure_stationarity(setup, horizon(setup, **budget), rng, twin=twin)

    records = [
        run_seed(measure, setup, s, {} if probe else {"probe": {"skipped": "off"}}) for s in seeds
    ]
    return check_theorem(setup.theorem, setup.solver.name, records, Standard(len(seeds), 0.001))


def own(theorem, name, function, instance):
    """None if the theorem is about the other algorithm."""
    like = [solver for solver in theorem.solvers if solver.name.endswith(name[:4])]
    return Setup.of(theorem, from_generator(function, like[0]), instance) if like else None


def minibatch_theorem(name):
    return THEOREM_2 if name.startswith("svrg") else THEOREM_4


@pytest.mark.parametrize("name", FAULTY)
def test_a_slip_is_not_supported_on_digits(name):
    """Without the probe wherever the data can show the slip."""
    # On the sphere, where NN-PCA ends, these two slips change nothing that lasts.
    problem = "sigmoid-l1" if name.endswith(("before-the-step", "decay")) else "nnpca"
    setup = own(minibatch_theorem(name), name, FAULTY[name], instance_of("digits", problem))
    found = check(setup, range(2), probe=name.endswith(CONVERGING))
    tests = [found[test]["passed"] for test in ("near_start", "stall", "probe")]
    assert found["verdict"] != "supported"
    assert False in tests


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_generator_is_supported_on_digits(name):
    found = check(own(minibatch_theorem(name), name, RIGHT[name], instance_of("digits")))
    assert (found["verdict"], found["probe"]["passed"]) == ("supported", True)


@pytest.mark.parametrize(
    ("name", "test"),
    [("svrg-weight-decay", "near_start"), ("svrg-snapshot-never-renewed", "stall")],
)
def test_a_floor_fails_a_linear_rate_although_the_stages_halve_the_gap(name, test):
    setup = own(THEOREM_7, name, FAULTY[name], generated.least_squares())
    found = check(setup, range(2), probe=False)
    assert found["ratio"] < 0.2
    assert not found[test]["passed"]
    assert found["verdict"] != "supported"


@pytest.mark.parametrize("theorem", [THEOREM_2, THEOREM_4, THEOREM_8], ids=lambda t: t.id)
def test_the_twin_fails_where_the_real_solver_passes(theorem):
    found = check(
        Setup.of(theorem, theorem.solvers[0], instance_of("digits", theorem.problems[0])),
        twin=True,
    )
    assert (found["verdict"], found["sgd_twin"]["verdict"] != "supported") == ("supported", True)
    assert found["replay"]["difference"] < 1e-13


def test_the_twin_passes_where_the_rows_are_alike():
    rows = Prepared(Rows.of(np.tile([0.6, 0.8, 0.0], (8, 1))), None)
    setup = Setup.of(THEOREM_2, THEOREM_2.solvers[0], certify("nnpca", rows)[0])
    assert check(setup, twin=True)["sgd_twin"]["verdict"] == "supported"


def test_an_error_of_the_stated_size_is_seen():
    instance = generated.least_squares()
    right = own(THEOREM_2, "svrg", svrg, instance)
    size = check(right, range(2), probe=False)["smallest_error"]
    bias = np.linalg.eigh(np.cov(instance.problem.rows.to_dense().T))[1][:, -1]

    def with_bias(level):
        def biased(problem, x0, **arguments):
            shifted = pv.FiniteSum(
                problem.n,
                problem.d,
                value=lambda x, rows: 0.0,
                gradient=lambda x, rows: problem.batch_gradient(x, rows) + level**0.5 * bias,
                smoothness=1,
                operator=problem.operator,
            )
            yield from svrg(shifted, x0, **arguments)

        found = check(own(THEOREM_2, "svrg", biased, instance), range(2), probe=False)
        return found["near_start"]["passed"] and found["stall"]["passed"]

    assert (with_bias(size / 30), with_bias(size * 3)) == (True, False)


def test_a_run_at_rest_stops_and_loses_nothing():
    setup = Setup.of(THEOREM_2, THEOREM_2.solvers[0], instance_of("digits"))
    short, long = (measure_stationarity(setup, T, stream(0)) for T in (1200, 12 * 10**9))
    assert 100 < long["steps_taken"] < 400
    sums = [running_means(r["ends"], r["stationarity"])[-1] * r["ends"][-1] for r in (short, long)]
    assert sums[1] == pytest.approx(sums[0], rel=0.02)
    assert 0 < long["stationarity"][-1] < 100 * long["rounding_floor"]


@pytest.mark.parametrize("theorem", [theorems.THEOREM_1, THEOREM_4], ids=lambda t: t.id)
def test_a_kernel_that_is_slightly_off_fails_its_replay(theorem, monkeypatch):
    take = Stepper.take
    monkeypatch.setattr(Stepper, "take", lambda self, n, step: take(self, n, step * (1 + 1e-7)))
    setup = Setup.of(theorem, theorem.solvers[0], generated.nnpca(64))
    found = check(setup, range(3), probe=False, budget={"passes": 1, "nonzeros": 0})
    assert found["verdict"] == "inconclusive"
    assert "off the pseudocode" in found["reason"]


def test_the_probe_spares_a_solver_that_is_tied_to_its_problem_or_has_its_own_theorem():
    instance = generated.nnpca(64)

    def own_data(problem, x0, **arguments):
        yield from svrg(instance.problem, x0, **arguments)

    def own_prox(problem, x0, **arguments):
        tied = pv.Problem(problem.rows, problem.loss, pv.NonNegativeBall(), problem.labels)
        yield from svrg(tied, x0, **arguments)

    for function, probed in ((own_data, None), (own_prox, True)):
        found = check(own(THEOREM_2, "svrg", function, instance), twin=True)
        assert (found["verdict"], found["probe"]["passed"]) == ("supported", probed)
    assert "Set `passes`" in check(own(THEOREM_2, "svrg", own_data, instance))["reason"]
    slower = replace(THEOREM_2, constant=lambda n, rho: 36)
    found = check(own(slower, "svrg", FAULTY["svrg-half-the-step"], instance))
    assert (found["verdict"], "probe" in found) == ("supported", False)


@pytest.mark.power
@pytest.mark.parametrize("name", FAULTY)
@pytest.mark.parametrize("theorem", PAPERS, ids=lambda t: t.id)
def test_no_slip_is_supported_under_any_theorem(theorem, name):
    problems = [problem for problem in theorem.problems if problem in DATA_PROBLEMS]
    setups = [own(theorem, name, FAULTY[name], instance_of("digits", p)) for p in problems]
    single = setups[0] and setups[0].chosen.batch_size == 1
    if not setups[0] or (single and "repeats" in name):
        pytest.skip("the slip does not apply")
    # A step in Python per row is slow, so these get the shortest horizon: less power, not more.
    budget = {"passes": 1, "nonzeros": 0} if single else DEFAULTS["horizon"]
    for setup in setups:
        found = check(setup, range(2), budget=budget)
        if False in [found.get(t, {}).get("passed") for t in ("near_start", "stall", "probe")]:
            return
        if found["algorithm"]["fault"]:
            return
    pytest.fail("passed every test")


@pytest.mark.parametrize(
    "repeats", [range(12), pytest.param(range(12, 240), marks=pytest.mark.power)], ids=len
)
def test_no_false_alarm_on_small_problems(repeats):
    """Each repeat has its own data, theorem and five seeds."""
    pairs = [(theorem, solver) for theorem in PAPERS for solver in theorem.solvers]
    flagged = []
    for repeat in repeats:
        rng, (theorem, solver) = stream(repeat, "data"), pairs[repeat % len(pairs)]
        n, d = rng.integers(8, 200), rng.integers(2, 12)
        matrix = rng.standard_normal((n, d)) / np.arange(1, d + 1) + rng.choice([0, 0.5, 2])
        data = Prepared(Rows.of(pv.normalize(matrix)), rng.choice([-1.0, 1.0], n, p=[0.3, 0.7]))
        problem = rng.choice([problem for problem in theorem.problems if problem in DATA_PROBLEMS])
        instance = certify(problem, data, 2 * n ** (1 / 3), starts=10)[0]
        seeds, budget = range(5 * repeat, 5 * repeat + 5), DEFAULTS["horizon"] | {"nonzeros": 0}
        found = check(Setup.of(theorem, solver, instance), seeds, budget=budget)
        if found["verdict"] != "supported":
            flagged.append((repeat, theorem.id, problem, found["reason"]))
    assert flagged == []
