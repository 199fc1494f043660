"""The rules for the corollaries and Table 1, and the counts behind them."""

import numpy as np
import pytest

from proxverify.claims.complexity import LATER_RATES, RATES
from proxverify.evidence.verdicts import Standard
from proxverify.instances import generated
from proxverify.parts.complexity.judge import check_complexity
from proxverify.parts.complexity.measure import FURTHER, measure_rate
from proxverify.parts.complexity.sweeps import sweeps
from proxverify.solvers.gd import prox_gd

THREE = Standard(3, 0.05)
BY_ID = {rate.id: rate for rate in (*RATES, *LATER_RATES)}


def judged(share):
    """For methods that take `share(point)` of the claimed orders."""

    def counts(rate, point):
        ifo, po = (sum(order.terms(point)) for order in (rate.ifo, rate.po))
        found = {"ifo": share(point) * ifo, "po": share(point) * po}
        if rate.under_pl:
            finer = point._replace(epsilon=point.epsilon / FURTHER)
            found["increment"] = share(finer) * finer.log / (share(point) * point.log) - 1
        return found | {"ifo_allowed": ifo, "po_allowed": po}

    runs = {
        rate.id: [{v: [counts(rate, p) for p in points] for v, points in sweeps(rate).items()}] * 3
        for rate in BY_ID.values()
    }
    return check_complexity(runs, THREE)


def unsupported(share):
    return {check["claim"] for check in judged(share)["checks"] if check["verdict"] != "supported"}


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
    assert {check["verdict"] for check in judged(share)["checks"]} == {verdict}


def test_the_claimed_exponents():
    rates = judged(lambda point: 0.3)["private"]["complexity"]["rates"]
    claimed = {name: [e["claimed"] for e in rate["exponents"]] for name, rate in rates.items()}
    assert claimed["svrg"] == pytest.approx([2 / 3, 0, 1, 1])
    assert claimed["saga-b"][4:] == pytest.approx([-1 / 2, -3 / 2, 1, 0])
    assert claimed["successor-page"] == pytest.approx([1 / 2, 0])


def test_a_head_start_is_no_faster_rise_but_a_square_is():
    assert not unsupported(lambda p: 0.3 * (1 - 4 / p.log) if p.kappa else 0.3)
    for share in (lambda p: p.log / 30, lambda p: p.kappa**0.3 / 10):
        found = unsupported(lambda p, share=share: share(p) if p.kappa else 0.3)
        assert found == {"corollary-7", "table-1"}


def test_a_wrong_power_of_b_shows():
    assert unsupported(lambda p: p.batch_size**0.25 / 10) == {"corollary-5", "corollary-6"}


def test_a_run_that_ends_early_counts_as_the_whole_would():
    instance, rate = generated.nnpca(216), BY_ID["gd"]
    trace = prox_gd(instance.problem, instance.x0, 0.5, 2200, trace_at=range(2200)).trace
    means = np.cumsum(trace["stationarity"]) / np.arange(1, 2201)
    expected = [np.argmax(means <= point.epsilon) + 1 for point in sweeps(rate)["epsilon"]]
    assert [calls["po"] for calls in measure_rate(rate, 0)["epsilon"]] == expected


def test_under_pl_a_stage_divides_the_slowest_gap_by_twelve():
    """The gap falls by 2μη = 2/(5κ) a step, so its mean over 30κ steps is a twelfth."""
    for calls in measure_rate(BY_ID["pl-svrg"], 0)["epsilon"]:
        stages = calls["po"] * calls["increment"] / (30 * 32)
        assert stages == pytest.approx(np.log(FURTHER) / np.log(12), rel=0.05)


@pytest.mark.parametrize("rate", LATER_RATES, ids=lambda rate: rate.id)
def test_later_methods_need_the_root_of_n(rate):
    sizes = [point.n for point in sweeps(rate)["n"]]
    calls = [found["ifo"] for found in measure_rate(rate, 0)["n"]]
    expected = 2 / 3 if rate.solver.name == "prox-svrg" else 1 / 2
    assert np.polyfit(np.log(sizes), np.log(calls), 1)[0] == pytest.approx(expected, abs=0.08)
