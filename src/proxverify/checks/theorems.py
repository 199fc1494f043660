"""The verdict on one theorem, solver and problem, from the records of its seeds."""

from collections.abc import Sequence

import numpy as np

from proxverify.arrays import Floats
from proxverify.checks.verdicts import (
    INCONCLUSIVE,
    NOT_APPLICABLE,
    UNKNOWN,
    Check,
    Interval,
    Standard,
    judge,
    make_check,
    worst_interval,
)
from proxverify.claims.claim import LinearRateTheorem, StationarityTheorem, Theorem
from proxverify.experiments.setting import Record
from proxverify.experiments.strata import running_means
from proxverify.problems.optimum import rounding_error

LEVELLED_OFF = 0.01  # growth of the ratio over the second half of the run
_CLEAR_OF_ERROR = 1e4  # a gap is judged only if it is this many times its own error
_NO_GAP = (INCONCLUSIVE, "The start is already optimal, up to rounding.")


def check_theorem(
    theorem: Theorem, solver: str, records: Sequence[Record], standard: Standard
) -> Check:
    first = records[0]
    unmet = [text for text, holds in first.get("hypotheses", {}).items() if not holds]
    if "skipped" in first or unmet:
        reason = first.get("skipped") or f"Not met: {'; '.join(unmet)}."
        check = make_check(theorem.id, "sampled", (NOT_APPLICABLE, reason))
    elif isinstance(theorem, StationarityTheorem):
        check = _stationarity(theorem, records, standard)
    else:
        assert isinstance(theorem, LinearRateTheorem)
        check = _linear_rate(theorem, records, standard)
    shared = ("problem", "params", "f_start", "f_star_lower", "f_star_upper")
    hypotheses = first.get("hypotheses", {}) | check.get("hypotheses", {})
    described = {key: first[key] for key in shared if key in first}
    return check | described | {"solver": solver, "hypotheses": hypotheses, "seeds": len(records)}


def _stationarity(
    theorem: StationarityTheorem, records: Sequence[Record], standard: Standard
) -> Check:
    first = records[0]
    params, ends = first["params"], first["ends"]
    least_gap = first["f_start"] - first["f_star_upper"]
    largest_gap = first["f_start"] - first["f_star_lower"]
    if not least_gap > _CLEAR_OF_ERROR * rounding_error(first["f_start"]):
        return make_check(theorem.id, "sampled", _NO_GAP)
    values = np.array([record["stationarity"] for record in records])
    means = running_means(ends, values)
    # The bound per unit of gap. Support takes the least gap, and a violation the largest.
    rates = float(theorem.constant(params["n"], params["rho"])) * params["L"] / np.array(ends)
    measured = standard.interval(means[:, -1])
    bound, lenient_bound = rates[-1] * least_gap, rates[-1] * largest_gap
    ratio = Interval(measured.mean / bound, measured.low / lenient_bound, measured.high / bound)
    ratios = dict(zip(ends, (means.mean(axis=0) / (rates * least_gap)).tolist(), strict=True))
    halfway = max((T for T in first["ladder"] if ends[-1] >= 2 * T), default=None)
    return make_check(
        theorem.id,
        "sampled",
        judge(ratio),
        ratio,
        measured=measured.mean,
        bound=float(bound),
        ladder=[{"n_iter": T, "ratio": ratios[T]} for T in first["ladder"]],
        levelled_off=bool(halfway and ratios[ends[-1]] <= ratios[halfway] * (1 + LEVELLED_OFF)),
        final_level=float(np.median(values[:, -1])),
        rounding_floor=first["rounding_floor"],
        series={
            "n_iter": ends,
            "mean": means.mean(axis=0).tolist(),
            "bound": (rates * least_gap).tolist(),
            "iterate": np.median(values, axis=0).tolist(),
        },
    )


def _linear_rate(
    theorem: LinearRateTheorem, records: Sequence[Record], standard: Standard
) -> Check:
    first, limit = records[0], float(theorem.contraction)
    n_stages = min(len(record["stages"]) for record in records)

    def table(key: str) -> Floats:
        return np.array([[stage[key] for stage in r["stages"][:n_stages]] for r in records])

    starts, means = table("start_gap"), table("mean_gap")
    if not np.isfinite(means).all():
        return make_check(theorem.id, "sampled", judge(UNKNOWN))
    width = first["f_star_upper"] - first["f_star_lower"]
    clear = starts.min(axis=0) > _CLEAR_OF_ERROR * (width + rounding_error(first["f_star_upper"]))
    judged = int(np.cumprod(clear).sum())
    if not judged:
        return make_check(theorem.id, "sampled", _NO_GAP)
    starts, means = starts[:, :judged], means[:, :judged]
    # A lower F* raises a ratio below 1, so support takes the lower end and a violation the upper.
    per_stage = standard.shared_by(judged)
    lenient = [per_stage.interval(column) for column in (means / starts).T]
    strict = [per_stage.interval(column) for column in ((means + width) / (starts + width)).T]
    stages = [Interval(s.mean, e.low, s.high) for s, e in zip(strict, lenient, strict=True)]
    ratio = Interval(*(end / limit for end in worst_interval(stages)))
    pl_ratio = float(table("pl_ratio").max())
    not_pl = (NOT_APPLICABLE, "Inequality (6) fails at an iterate with this μ.")
    products = np.cumprod(means / starts, axis=1)
    return make_check(
        theorem.id,
        "sampled",
        judge(ratio) if pl_ratio <= 1 + 1e-9 else not_pl,
        ratio,
        measured=ratio.mean * limit,
        bound=limit,
        hypotheses={"(6) at the iterates": pl_ratio <= 1 + 1e-9},
        pl_ratio=pl_ratio,
        stages=[stage._asdict() for stage in stages],
        series={
            "stage": list(range(1, judged + 1)),
            "product": products.mean(axis=0).tolist(),
            "least": products.min(axis=0).tolist(),
            "largest": products.max(axis=0).tolist(),
        },
    )
