"""The check of a bound on the gradient mapping, as in Theorems 1–6: its runs, then its verdict.

The claim E‖G_η(x_a)‖² ≤ C·L·(F(x⁰) − F*)/T is tested in the form Σ_t E‖G_η(x^t)‖² ≤ C·L·gap,
from the usual start and from one near a minimizer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, NotRequired, TypedDict, cast

import numpy as np

from proxverify import tolerances
from proxverify.arrays import Floats
from proxverify.checks.diagnostics import near_start
from proxverify.checks.diagnostics.stall import Stall, find_stall, leaves_domain
from proxverify.checks.records import (
    Finding,
    RunParams,
    RunRecord,
    TheoremCheck,
    concluded,
    f_error,
    gap_too_small,
    precision_of,
    short,
    theorem_check,
)
from proxverify.checks.setup import Setup
from proxverify.checks.tracing import Trace, last_windows, strata_growth, total, trace_run
from proxverify.claims.claim import StationarityTheorem, Theorem
from proxverify.evidence.strata import COARSE, GROWTH, ROUGH, running_means
from proxverify.evidence.verdicts import Interval, Standard, judge
from proxverify.problems.gradients import gradients
from proxverify.problems.problem import Problem

LEAST_EPOCHS = 16  # of a run: the stall test must not look at the first few
_TWIN_EPOCHS, _TWIN_NEAR_EPOCHS = 16, 2
_RUNGS = (1, 2, 3, 6)  # the horizons in each decade at which the ratio is also stored
_OVERHEAD_PER_PASS = 10**5  # in non-zeros; keeps tiny data from running for millions of epochs


class NearRun(TypedDict):
    """`lowest` is F at the minimizer."""

    f_start: float
    lowest: float
    trace: Trace


class TwinRuns(TypedDict):
    usual: NotRequired[Trace]
    near: NearRun


class StationarityRun(RunRecord, total=False):
    """The run from the usual start is a `Trace`, with its values under `stationarity`."""

    ladder: list[int]
    ends: list[int]
    stationarity: list[float]
    rounding_floor: float
    windows: list[int]
    objective: list[float]
    steps_taken: int
    near: NearRun
    twin: TwinRuns


def horizon(setup: Setup, passes: int, nonzeros: float) -> int:
    """T for `passes` effective passes or, if that is longer, to read `nonzeros` values."""
    problem, epoch = setup.instance.problem, setup.epoch
    stored = problem.rows.nonzeros if isinstance(problem, Problem) else problem.n * problem.d
    budget = problem.n * max(passes, nonzeros / (stored + _OVERHEAD_PER_PASS))
    return epoch * max(LEAST_EPOCHS, round(budget / (setup.ifo(2 * epoch) - setup.ifo(epoch))))


def ladder_of(n_iter: int, epoch: int) -> list[int]:
    """The horizons at which a run's ratio is also given."""
    rungs = {rung * 10**decade for decade in range(12) for rung in _RUNGS} | {n_iter // epoch // 2}
    return sorted({epoch * rung for rung in rungs if 0 < epoch * rung < n_iter} | {n_iter})


def bound_factor(theorem: Theorem, params: RunParams) -> float:
    """C·L."""
    assert isinstance(theorem, StationarityTheorem)
    return float(theorem.constant(params["n"], params["rho"])) * params["L"]


def rounding_floor(setup: Setup, size: float = 0.0) -> float:
    """The ‖G‖² that rounding alone gives, near the minimizer or at an iterate of this size.

    G is a difference of two points over η, and it inherits the error of the gradient.
    """
    problem, near = setup.instance.problem, setup.instance.near
    size = max(size, float(np.linalg.norm(near.x)))
    of_points = tolerances.rounding_error(size, problem.precision) / setup.arguments["step"]
    return of_points**2 + tolerances.rounding_error(
        setup.smoothness * near.f_error, problem.precision
    )


def trace_stationarity(
    setup: Setup,
    x0: Floats,
    n_iter: int,
    rng: np.random.Generator,
    growth: float = GROWTH,
    ladder: Sequence[int] = (),
    negligible: float | None = None,
) -> Trace:
    """G takes the step that the theorem names, whatever the solver does with its own.

    A run that may leave out a `negligible` part of Σ‖G‖² is of no use to the stall test.
    """
    instance, step = setup.instance, setup.arguments["step"]
    if measured_at := getattr(setup.theorem, "measured_at", None):
        step = float(measured_at) / setup.smoothness
    largest = tolerances.BLOWN_UP * float(np.linalg.norm([x0, instance.near.x], axis=1).max())

    def squared_mappings(points: Sequence[Floats], _: object) -> Iterator[tuple[float, bool]]:
        for x, gradient in zip(points, gradients(instance.problem, points), strict=True):
            mapping = instance.problem.gradient_mapping(x, step, gradient)
            value, size = float(mapping @ mapping), min(largest, float(np.linalg.norm(x)))
            yield value, value <= tolerances.AT_FLOOR**2 * rounding_floor(setup, size)

    windows = last_windows(n_iter, setup.epoch)
    trace = partial(trace_run, setup, x0, n_iter, rng, squared_mappings, growth=growth)
    if negligible is None:
        return trace(ladder=ladder, windows=windows)
    return trace(ladder=[*ladder, *windows], negligible=lambda _: negligible)


def measure_stationarity(
    setup: Setup,
    n_iter: int,
    rng: np.random.Generator,
    *,
    near_epochs: int = LEAST_EPOCHS,
    twin: bool = False,
    brief: bool = False,
) -> StationarityRun:
    """One seed of a check. With `twin`, ProxSGD makes short runs from the same two starts.

    A `brief` seed only narrows the intervals, so its runs end once they can add next to nothing.
    """
    record = cast(StationarityRun, setup.describe())
    if not all(record["hypotheses"].values()):
        return record
    x0, epoch = setup.instance.x0, setup.epoch
    ladder = ladder_of(n_iter, epoch)
    # Times a start's gap, this is the part of Σ‖G‖² that a brief run may leave out.
    share = tolerances.NEGLIGIBLE_REST * bound_factor(setup.theorem, record["params"])
    negligible = share * (record["f_start"] - record["f_star_upper"]) if brief else None
    usual = trace_stationarity(setup, x0, n_iter, rng, strata_growth(setup), ladder, negligible)
    record["params"] |= {"n_iter": n_iter, "ifo": setup.ifo(n_iter), "po": n_iter}
    record |= {
        "ladder": ladder,
        "ends": usual["ends"],
        "stationarity": usual["values"],
        "rounding_floor": rounding_floor(setup),
        "windows": usual["windows"],
        "objective": usual["objective"],
        "steps_taken": usual["steps_taken"],
        "near": _near_run(setup, near_epochs * epoch, rng, share if brief else None),
    }
    if twin:
        record["twin"] = _twin_runs(setup.twin, record["params"], near_epochs, rng, brief)
    return record


def usual_trace(record: StationarityRun) -> Trace:
    return {
        "ends": record["ends"],
        "values": record["stationarity"],
        "windows": record["windows"],
        "objective": record["objective"],
        "steps_taken": record["steps_taken"],
    }


def _twin_runs(
    twin: Setup, params: RunParams, near_epochs: int, rng: np.random.Generator, brief: bool
) -> TwinRuns:
    """A short near run that breaks the bound by far settles the matter."""
    near = _near_run(twin, _TWIN_NEAR_EPOCHS * twin.epoch, rng, growth=ROUGH)
    allowed = bound_factor(twin.theorem, params) * (near["f_start"] - near["lowest"])
    if not total(near["trace"]) > tolerances.TWIN_FAILS_BY * allowed:
        near = _near_run(twin, near_epochs * twin.epoch, rng)
    if brief and total(near["trace"]) > tolerances.TWIN_FAILS_BY * allowed:
        return {"near": near}
    usual = trace_stationarity(twin, twin.instance.x0, _TWIN_EPOCHS * twin.epoch, rng, COARSE)
    return {"usual": usual, "near": near}


def _near_run(
    setup: Setup,
    n_iter: int,
    rng: np.random.Generator,
    share: float | None = None,
    growth: float = COARSE,
) -> NearRun:
    problem, near = setup.instance.problem, setup.instance.near
    f_start = problem.objective(near.x)
    negligible = None if share is None else share * (f_start - near.lowest)
    trace = trace_stationarity(setup, near.x, n_iter, rng, growth, negligible=negligible)
    return {"f_start": f_start, "lowest": near.lowest, "trace": trace}


class _Bound(NamedTuple):
    """Σ‖G‖² ≤ factor·(F(x⁰) − F*), on the problem that `record` describes."""

    theorem: StationarityTheorem
    record: StationarityRun
    standard: Standard

    @property
    def factor(self) -> float:
        return bound_factor(self.theorem, self.record["params"])

    @property
    def floor(self) -> float:
        """A ‖G‖² up to this is only rounding."""
        return tolerances.AT_FLOOR**2 * self.record["rounding_floor"]

    def ratio(self, traces: Sequence[Trace], f_start: float, lowest: float) -> Interval:
        """Support takes the gap to `lowest`, and a violation that to the lowest possible F*."""
        sums, error = (
            self.standard.interval(list(map(total, traces))),
            f_error(self.record, f_start),
        )
        strict = self.factor * max(f_start - lowest, error)
        lenient = self.factor * (f_start - min(lowest, self.record["f_star_lower"]) + error)
        return Interval(sums.mean / strict, sums.low / lenient, sums.high / strict)


def check_stationarity(
    theorem: StationarityTheorem, records: Sequence[StationarityRun], standard: Standard
) -> tuple[TheoremCheck, list[Finding]]:
    """The verdict on the bound alone, and what the near start and the stall test found."""
    first = records[0]
    gap, error = first["f_start"] - first["f_star_upper"], f_error(first, first["f_start"])
    if not gap > tolerances.clear_gap(precision_of(first)) * error:
        return theorem_check(theorem, gap_too_small(gap, error)), []
    bound = _Bound(theorem, first, standard)
    usual, near = [usual_trace(r) for r in records], [r["near"] for r in records]
    check, findings = _judge_runs(bound, usual, _judge_near(bound, near), near[0])
    series, ends = check["series"], first["ends"]
    ratios = dict(zip(ends, np.divide(series["mean"], series["bound"]).tolist(), strict=True))
    halfway = max((T for T in first["ladder"] if ends[-1] >= 2 * T), default=None)
    levelled_off = halfway and ratios[ends[-1]] <= ratios[halfway] * (1 + tolerances.LEVELLED_OFF)
    check |= {
        "ladder": [{"n_iter": T, "ratio": ratios[T]} for T in first["ladder"]],
        "levelled_off": bool(levelled_off),
        "final_level": series["iterate"][-1],
        "rounding_floor": first["rounding_floor"],
    }
    if "twin" in first:
        usual = [r["twin"]["usual"] for r in records if "usual" in r["twin"]]
        near = [r["twin"]["near"] for r in records]
        on_fewer_seeds = bound._replace(standard=replace(standard, seeds=len(usual)))
        twin = concluded(*_judge_runs(on_fewer_seeds, usual, _judge_near(bound, near), near[0]))
        check["sgd_twin"] = {
            "verdict": twin["verdict"],
            "reason": twin["reason"],
            "near_ratio": twin["near_start"]["ratio"],
            "series": twin["series"],
        }
    return check, findings


def _judge_runs(
    bound: _Bound, usual: Sequence[Trace], near: Finding, near_run: NearRun
) -> tuple[TheoremCheck, list[Finding]]:
    record, ends = bound.record, usual[0]["ends"]
    allowed = bound.factor * (record["f_start"] - record["f_star_upper"])
    values = np.array([trace["values"] for trace in usual])
    means, bounds = running_means(ends, values).mean(axis=0), allowed / np.array(ends)
    ratio = bound.ratio(usual, record["f_start"], record["f_star_upper"])
    full = [trace for trace in usual if trace["windows"]] or usual  # those of no brief seed
    near_allowed = bound.factor * near.fields["near_start"]["gap"]
    stall = find_stall(full, bound.factor, bound.floor, record)
    check = theorem_check(bound.theorem, judge(ratio), ratio) | {
        "measured": float(means[-1]),
        "bound": float(bounds[-1]),
        "smallest_error": min(near_allowed / near_run["trace"]["ends"][-1], stall.detectable),
        "steps_taken": max(trace["steps_taken"] for trace in full),
        "series": {
            "n_iter": list(ends),
            "mean": means.tolist(),
            "bound": bounds.tolist(),
            "iterate": np.median([trace["values"] for trace in full], axis=0).tolist(),
        },
    }
    return check, [near, stall.finding(_stall_reason(stall, full, (1 - ratio.mean) * allowed))]


def _judge_near(bound: _Bound, runs: Sequence[NearRun]) -> Finding:
    # The seeds share one start, unless some were stored by an earlier release.
    traces, f_start = [run["trace"] for run in runs], max(run["f_start"] for run in runs)
    seen = [value for trace in traces for value in trace["objective"] if np.isfinite(value)]
    lowest = min([runs[0]["lowest"], *seen])
    above_rounding = [t | {"values": [v * (v > bound.floor) for v in t["values"]]} for t in traces]
    return near_start.judge(
        bound.ratio(traces, f_start, lowest),
        f_start - lowest,
        bound.ratio(above_rounding, f_start, lowest),
    )


def _stall_reason(stall: Stall, usual: Sequence[Trace], unused: float) -> str | None:
    """`unused` is how much Σ‖G‖² may still grow before it breaks the bound."""
    if stall.level is not None:
        reason = f"It stalls at ‖G‖² = {short(stall.level)}"
        if unused > 0:
            breaks = usual[0]["ends"][-1] + unused / stall.level
            reason += f"; at that level the bound breaks near T = {short(breaks)}"
        return f"{reason}."
    if leaves_domain(usual):
        return "Its iterates leave the set on which h is finite."
    return None if usual[0]["windows"] else "The run is too short to show a stall."
