"""The verdicts on Corollaries 1–7 and Table 1.

No finite range can refute an O(·), so the verdict compares the calls taken with the explicit count
behind it. Fitted exponents stand beside that, and one that is too steep withholds support.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from proxverify.claims.complexity import LATER_RATES, RATES, Point, Rate
from proxverify.evidence.verdicts import (
    INCONCLUSIVE,
    SUPPORTED,
    Check,
    Standard,
    make_check,
    worst_interval,
)
from proxverify.evidence.verdicts import judge as judge_interval
from proxverify.parts.complexity.measure import Calls, Sweeps
from proxverify.parts.complexity.sweeps import SIZES, sweeps, variable
from proxverify.parts.protocol import Judgement, Results
from proxverify.tolerances import EXPONENT_MARGIN

Oracle = Literal["ifo", "po"]
_ALLOWED: dict[Oracle, Literal["ifo_allowed", "po_allowed"]] = {
    "ifo": "ifo_allowed",
    "po": "po_allowed",
}
ORACLES = tuple(_ALLOWED)


class Exponent(TypedDict):
    oracle: str
    variable: str
    claimed: float
    mean: float
    low: float
    high: float


class CostCheck(Check):
    exponents: list[Exponent]


class CostCurve(TypedDict):
    variable: str
    x: list[float]
    base: dict[str, float]
    ifo: NotRequired[list[float]]
    po: NotRequired[list[float]]


class RateSummary(TypedDict):
    exponents: list[Exponent]
    curves: dict[str, CostCurve]


def judge(results: Results) -> Judgement:
    runs = {
        rate: [record[rate] for record in task.records]
        for task in results.of("solve", dict[str, Sweeps])
        for rate in task.records[0]
    }
    for audit in results.of("audit", dict[str, Sweeps]):  # ProxGD is the same on every seed
        runs |= {rate: [found] * results.standard.seeds for rate, found in audit.records[0].items()}
    return check_complexity(runs, results.standard)


def check_complexity(runs: Mapping[str, Sequence[Sweeps]], standard: Standard) -> Judgement:
    """`runs` holds, by rate, each seed's result of `measure_rate`."""
    checks: list[CostCheck] = []
    rates = {rate.id: _summary(rate, runs[rate.id], standard) for rate in (*RATES, *LATER_RATES)}
    for rate in RATES:
        found = rates[rate.id]
        points = [(v, k) for v, sweep in sweeps(rate).items() for k in range(len(sweep))]
        each = standard.shared_by(len(points) * len(ORACLES))
        ratio = worst_interval(
            each.interval([r[v][k][oracle] / r[v][k][_ALLOWED[oracle]] for r in runs[rate.id]])
            for v, k in points
            for oracle in ORACLES
        )
        outcome = judge_interval(ratio)
        # By the estimate, not its interval: a wide interval must not hide a steep slope.
        steep = [e for e in found["exponents"] if not e["mean"] <= e["claimed"] + EXPONENT_MARGIN]
        if outcome[0] == SUPPORTED and steep:
            names = " and ".join(dict.fromkeys(e["variable"] for e in steep))
            reason = f"Within the explicit count, but on this range steeper in {names}."
            outcome = (INCONCLUSIVE, reason)
        for claim in rate.claims:
            check = make_check(
                claim,
                "sampled",
                outcome,
                ratio,
                problem="shifted-pca" if rate.under_pl else "nnpca",
                solver=rate.solver.name,
                params={"method": rate.label, "points": len(points)},
            )
            checks.append({**check, "exponents": found["exponents"]})
    crossovers = {
        rate.solver.name: _crossover(rates[rate.id], rates["pl-gd" if rate.under_pl else "gd"])
        for rate in RATES
        if rate.theorem and "table-1" in rate.claims
    }
    return {
        "checks": checks,
        "public": {"beats_gd_from_n": crossovers},
        "private": {"complexity": {"rates": rates, "sizes": list(SIZES)}},
    }


def _fitted_part(calls: Calls, oracle: Oracle, point: Point) -> float:
    """Under PL a count is a·log(1/ε) + c, and c would bend every slope. Increments give a."""
    return calls[oracle] * (calls["increment"] * point.log if "increment" in calls else 1)


def _slope(x: ArrayLike, y: ArrayLike) -> float:
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def _summary(rate: Rate, runs: Sequence[Sweeps], standard: Standard) -> RateSummary:
    """The claimed exponent is that of the term which is largest at the end of the sweep."""
    exponents: list[Exponent] = []
    curves: dict[str, CostCurve] = {}
    for name, sweep in sweeps(rate).items():
        labels, x = zip(*(variable(rate, name, point) for point in sweep), strict=True)
        curves[name] = {"variable": labels[0], "x": list(x), "base": sweep[0]._asdict()}
        for oracle in ORACLES:
            calls = np.array([[found[oracle] for found in run[name]] for run in runs])
            slopes = [
                _slope(
                    x, [_fitted_part(c, oracle, p) for c, p in zip(run[name], sweep, strict=True)]
                )
                for run in runs
            ]
            fitted = standard.interval(slopes, signed=True)
            terms = np.array([getattr(rate, oracle).terms(point) for point in sweep])
            claimed = round(_slope(x, terms[:, terms[-1].argmax()]), 12) + 0.0
            exponents.append(
                {"oracle": oracle, "variable": labels[0], "claimed": claimed, **fitted.stored()}
            )
            curves[name][oracle] = calls.mean(axis=0).tolist()
    return {"exponents": exponents, "curves": curves}


def _crossover(reduced: RateSummary, descent: RateSummary) -> float | None:
    """The n beyond which variance reduction takes fewer IFO calls than ProxGD, if any is seen."""
    excess = np.log(reduced["curves"]["n"]["ifo"]) - np.log(descent["curves"]["n"]["ifo"])
    behind = np.flatnonzero(excess >= 0)
    if not behind.size:
        return float(SIZES[0])
    if behind[-1] == len(SIZES) - 1:
        return None
    around = [behind[-1] + 1, behind[-1]]
    return float(np.exp(np.interp(0, excess[around], np.log(SIZES)[around])))
