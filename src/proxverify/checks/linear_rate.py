"""The check of a linear rate, as in Theorems 7–9: its runs, then its verdict.

The expected gap is dominated by rare draws of an early x_a, which a few plain runs would miss. So a
stage records its mean gap, and the next starts from an iterate drawn in proportion to its gap.
The product of mean gap / starting gap over the stages is then unbiased for E[gap(x^K)]/gap(x⁰).
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Literal, TypedDict, cast

import numpy as np

from proxverify import tolerances
from proxverify.arrays import Floats
from proxverify.checks.diagnostics import near_start
from proxverify.checks.diagnostics.stall import Stall, find_stall
from proxverify.checks.records import (
    Finding,
    RunRecord,
    TheoremCheck,
    f_error,
    gap_too_small,
    precision_of,
    short,
    theorem_check,
)
from proxverify.checks.setup import Setup
from proxverify.checks.tracing import Trace, last_windows, strata_growth, total, trace_run
from proxverify.claims.claim import LinearRateTheorem
from proxverify.evidence.strata import COARSE, GROWTH
from proxverify.evidence.verdicts import (
    NOT_APPLICABLE,
    SUPPORTED,
    UNKNOWN,
    Interval,
    Standard,
    judge,
    worst_interval,
)
from proxverify.problems.hypotheses.bounds import gap_and_pl_bound
from proxverify.problems.problem import Problem

_LONG_RUN = 4  # the run for the stall test lasts as long as this many stages, without a restart
_TWIN_EPOCHS = 2


class Stage(TypedDict):
    """`pl_ratio` is the largest left side of (6) over its right side, at the iterates measured."""

    start_gap: float
    mean_gap: float
    pl_ratio: float
    steps_taken: int


class NearStage(TypedDict):
    """Gaps to the lowest F known."""

    start_gap: float
    mean_gap: float


class LinearRateRun(RunRecord, total=False):
    """`long` traces the gap without restarts. It is left out if the first stage stopped early."""

    stages: list[Stage]
    near: NearStage
    long: Trace
    twin: NearStage


def measure_linear_rate(
    setup: Setup,
    n_stages: int,
    rng: np.random.Generator,
    *,
    twin: bool = False,
    brief: bool = False,
) -> LinearRateRun:
    """One seed of a check. With `twin`, ProxSGD also makes a short run from the near start.

    A stage ends once its other steps can add next to nothing. Only the first one runs on, and is
    followed by the long run for the stall test, unless the seed is `brief`.
    """
    theorem, problem = setup.theorem, setup.instance.problem
    assert isinstance(theorem, LinearRateTheorem)
    record = cast(LinearRateRun, setup.describe())
    record["hypotheses"]["μ is known"] = problem.mu is not None
    if problem.mu is not None:
        kappa = setup.smoothness / problem.mu
        if theorem.needs_large_kappa:
            record["hypotheses"]["κ > n^(1/3)"] = kappa**3 > problem.n
        n_iter = theorem.stage_length(kappa, setup.chosen)
        record["params"] |= {"mu": problem.mu, "kappa": kappa, "n_iter": n_iter, "K": n_stages}
        if isinstance(problem, Problem):
            lowest = problem.ridge + problem.loss.curvature[0] * problem.squared_row_norms
            record["params"]["nonconvex_share"] = float(np.mean(lowest < 0))
    if not all(record["hypotheses"].values()):
        return record
    stages = run_stages(setup, n_iter, rng, strata_growth(setup), whole=0 if brief else 1)
    record["stages"] = list(islice(stages, n_stages))
    record["near"] = _near_stage(setup, n_iter, n_iter, rng)
    if not brief and record["stages"][0]["steps_taken"] == n_iter:
        long = _LONG_RUN * setup.epoch * math.ceil(n_iter / setup.epoch)
        start, best = setup.instance.x0, setup.instance.optimum.upper
        record["long"] = _trace_gap(setup, start, best, long, rng, strata_growth(setup))
    if twin:
        steps = min(n_iter, _TWIN_EPOCHS * setup.epoch)
        near = _near_stage(setup.twin, steps, n_iter, rng)
        # A short run will do only if it already breaks the bound by far.
        far_above = tolerances.TWIN_FAILS_BY * float(theorem.contraction) * near["start_gap"]
        if steps < n_iter and not near["mean_gap"] > far_above:
            near = _near_stage(setup.twin, n_iter, n_iter, rng)
        record["twin"] = near
    return record


def run_stages(
    setup: Setup,
    n_iter: int,
    rng: np.random.Generator,
    growth: float = GROWTH,
    whole: float = math.inf,
) -> Iterator[Stage]:
    """Stage after stage, until no gap is left or a run diverges. The first `whole` are not cut."""
    x: Floats | None = setup.instance.x0
    while x is not None:
        stage, x = _stage(setup, x, n_iter, rng, growth, cut=whole <= 0)
        whole -= 1
        yield stage


def _stage(
    setup: Setup, start: Floats, n_iter: int, rng: np.random.Generator, growth: float, cut: bool
) -> tuple[Stage, Floats | None]:
    problem, best = setup.instance.problem, setup.instance.optimum.upper
    error = setup.instance.near.f_error
    draws, weight, successor, pl_ratio = rng.spawn(1)[0], 0.0, None, 0.0

    def gap_at(x: Floats, length: int) -> tuple[float, bool]:
        nonlocal weight, successor, pl_ratio
        gap, allowed = gap_and_pl_bound(problem, x, best, error)
        weight += length * gap
        if draws.random() * weight < length * gap:  # weighted reservoir sampling
            successor = x
        if gap > 0:
            pl_ratio = max(pl_ratio, gap / allowed)
        return gap, gap <= tolerances.AT_FLOOR * error

    negligible = (lambda so_far: tolerances.NEGLIGIBLE_STAGE_REST * so_far) if cut else None
    gaps = partial(map, gap_at)
    trace = trace_run(setup, start, n_iter, rng, gaps, growth=growth, negligible=negligible)
    stage: Stage = {
        "start_gap": trace["values"][0],
        "mean_gap": total(trace) / n_iter,
        "pl_ratio": pl_ratio,
        "steps_taken": trace["steps_taken"],
    }
    return stage, successor if math.isfinite(stage["mean_gap"]) else None


def _near_stage(setup: Setup, steps: int, n_iter: int, rng: np.random.Generator) -> NearStage:
    """Of a stage of `n_iter` steps, those after the first `steps` count as having no gap."""
    start, lowest, _ = setup.instance.near
    best = min(lowest, setup.instance.optimum.upper)
    trace = _trace_gap(setup, start, best, steps, rng, COARSE)
    return {"start_gap": trace["values"][0], "mean_gap": total(trace) / n_iter}


def _trace_gap(
    setup: Setup, x0: Floats, best: float, n_iter: int, rng: np.random.Generator, growth: float
) -> Trace:
    def gap_at(x: Floats, _: int) -> tuple[float, bool]:
        gap = max(setup.instance.problem.objective(x) - best, 0.0)
        return gap, gap <= tolerances.AT_FLOOR * setup.instance.near.f_error

    windows = last_windows(n_iter, setup.epoch)
    return trace_run(setup, x0, n_iter, rng, partial(map, gap_at), windows=windows, growth=growth)


def check_linear_rate(
    theorem: LinearRateTheorem, records: Sequence[LinearRateRun], standard: Standard
) -> tuple[TheoremCheck, list[Finding]]:
    """The verdict on the stages alone, and what the near start and the stall test found."""
    first, limit = records[0], float(theorem.contraction)
    n_stages = min(len(record["stages"]) for record in records)

    def table(key: Literal["start_gap", "mean_gap", "pl_ratio"]) -> Floats:
        return np.array([[stage[key] for stage in r["stages"][:n_stages]] for r in records])

    starts, means = table("start_gap"), table("mean_gap")
    if not np.isfinite(means).all():
        return theorem_check(theorem, judge(UNKNOWN)), []
    width = first["f_star_upper"] - first["f_star_lower"]
    error = f_error(first, first["f_star_upper"])
    clear = starts.min(axis=0) > tolerances.clear_gap(precision_of(first)) * (width + error)
    judged = int(np.cumprod(clear).sum())
    if not judged:
        return theorem_check(theorem, gap_too_small(starts[0, 0], width + error)), []
    starts, means = starts[:, :judged], means[:, :judged]
    # A lower F* raises a ratio below 1, so support takes the lower end and a violation the upper.
    per_stage = standard.shared_by(judged)
    lenient = [per_stage.interval(column) for column in (means / starts).T]
    strict = [per_stage.interval(column) for column in ((means + width) / (starts + width)).T]
    stages = [Interval(s.mean, e.low, s.high) for s, e in zip(strict, lenient, strict=True)]
    ratio = Interval(*(end / limit for end in worst_interval(stages)))
    pl_ratio = float(table("pl_ratio").max())
    is_pl = pl_ratio <= 1 + tolerances.EQUAL_RATIOS
    not_pl = (
        NOT_APPLICABLE,
        f"Inequality (6) fails at an iterate with this μ: `mu` = {first['params']['mu']:.6g} is "
        f"too large, as the gap there is {pl_ratio:.4g} times what it allows.",
    )
    products = np.cumprod(means / starts, axis=1)
    near = _judge_near([record["near"] for record in records], limit, error, standard)
    params, floor = first["params"], tolerances.AT_FLOOR * error
    long = [record["long"] for record in records if "long" in record]
    stall = find_stall(long, limit * params["n_iter"], floor, first) if long else Stall(None, floor)
    stalled = (
        f"Without restarts, it stalls at a gap of {short(stall.level)}." if stall.level else None
    )
    smallest_gap = min(limit * near.fields["near_start"]["gap"], stall.detectable)
    check = theorem_check(theorem, judge(ratio) if is_pl else not_pl, ratio)
    check |= {
        "measured": ratio.mean * limit,
        "bound": limit,
        "hypotheses": {"(6) at the iterates": is_pl},
        "pl_ratio": pl_ratio,
        "stages": [stage.stored() for stage in stages],
        "smallest_error": 2 * smallest_gap / params["step"],  # as ‖G_η‖² ≤ 2(F − F*)/η
        "steps_taken": max(stage["steps_taken"] for r in records for stage in r["stages"]),
        "series": {
            "stage": list(range(1, judged + 1)),
            "product": products.mean(axis=0).tolist(),
            "least": products.min(axis=0).tolist(),
            "largest": products.max(axis=0).tolist(),
        },
    }
    if "twin" in first:
        twin = _judge_near([record["twin"] for record in records], limit, error, standard)
        verdict, reason = twin.objection or (SUPPORTED, "")
        near_ratio = twin.fields["near_start"]["ratio"]
        check["sgd_twin"] = {"verdict": verdict, "reason": reason, "near_ratio": near_ratio}
    return check, [near, stall.finding(stalled)]


def _judge_near(
    stages: Sequence[NearStage], limit: float, error: float, standard: Standard
) -> Finding:
    """A lower F* would move a ratio above 1/2 towards 1, so a violation holds for any F*."""
    gap = max(stage["start_gap"] for stage in stages)
    allowed = limit * max(gap, error)
    return near_start.judge(standard.interval([s["mean_gap"] / allowed for s in stages]), gap)
