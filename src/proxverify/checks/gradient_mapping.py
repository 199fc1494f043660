"""The check of a bound on the gradient mapping, as in Theorems 1–6: its runs and its verdict."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict, cast

import numpy as np

from proxverify.arrays import EPSILON, Floats
from proxverify.checks.diagnostics.near_start import Near, judge_near
from proxverify.checks.diagnostics.stall import find_stall, leaves_domain
from proxverify.checks.records import (
    CLEAR_OF_ERROR,
    NO_GAP,
    Outcome,
    RunRecord,
    TheoremCheck,
    short,
    theorem_check,
    withheld,
)
from proxverify.checks.setup import Setup
from proxverify.checks.tracing import Trace, last_windows, total, trace_run
from proxverify.claims.claim import StationarityTheorem
from proxverify.evidence.strata import COARSE, GROWTH, running_means
from proxverify.evidence.verdicts import INCONCLUSIVE, Interval, Standard, judge
from proxverify.problems.base import BaseProblem
from proxverify.problems.optimum import rounding_error
from proxverify.problems.problem import Problem
from proxverify.solvers.run import Monitor

LEAST_EPOCHS = 16  # of a run: the stall test needs its last windows clear of the first passes
AT_FLOOR = 100  # ‖G‖² within this factor of the rounding floor is rounding
_TWIN_EPOCHS, _TWIN_NEAR_EPOCHS = 16, 2
_BEYOND_DOUBT = 100
_RUNGS = (1, 2, 3, 6)  # in each decade
_OVERHEAD_PER_PASS = 10**5  # in non-zeros; keeps tiny data from running for millions of epochs


class NearRun(TypedDict):
    """`lowest` is F at the minimizer."""

    f_start: float
    lowest: float
    trace: Trace


class TwinRuns(TypedDict):
    usual: Trace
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
    """T for a budget of `passes` effective passes, or more until `nonzeros` values are read."""
    problem, epoch = setup.instance.problem, setup.epoch
    stored = problem.rows.nonzeros if isinstance(problem, Problem) else problem.n * problem.d
    budget = problem.n * max(passes, nonzeros / (stored + _OVERHEAD_PER_PASS))
    return epoch * max(LEAST_EPOCHS, round(budget / (setup.ifo(2 * epoch) - setup.ifo(epoch))))


def ladder_of(n_iter: int, epoch: int) -> list[int]:
    """The horizons at which a run's ratio is also given."""
    rungs = {rung * 10**decade for decade in range(12) for rung in _RUNGS} | {n_iter // epoch // 2}
    return sorted({epoch * rung for rung in rungs if 0 < epoch * rung < n_iter} | {n_iter})


def stationarity_monitor(problem: BaseProblem, step: float) -> Monitor:
    def monitor(_: int, x: Floats) -> dict[str, float]:
        mapping = problem.gradient_mapping(x, step)
        return {"stationarity": float(mapping @ mapping)}

    return monitor


def rounding_floor(setup: Setup) -> float:
    return setup.instance.problem.d * (EPSILON / setup.arguments["step"]) ** 2


def trace_stationarity(
    setup: Setup,
    x0: Floats,
    n_iter: int,
    rng: np.random.Generator,
    growth: float = GROWTH,
    ladder: Sequence[int] = (),
) -> Trace:
    """G_η takes the theorem's own η, whatever the solver does with it."""
    measure = stationarity_monitor(setup.instance.problem, setup.arguments["step"])
    floor = AT_FLOOR * rounding_floor(setup)

    def look(x: Floats, _: int) -> tuple[float, bool]:
        value = measure(0, x)["stationarity"]
        # The floor is that of entries up to 1. Far out, a run may have blown up instead.
        return value, value <= floor * min(max(1.0, float(x @ x) / x.size), 1e6)

    windows = last_windows(n_iter, setup.epoch)
    return trace_run(setup, x0, n_iter, rng, look, windows=windows, ladder=ladder, growth=growth)


def measure_stationarity(
    setup: Setup,
    n_iter: int,
    rng: np.random.Generator,
    *,
    near_epochs: int = LEAST_EPOCHS,
    twin: bool = False,
) -> StationarityRun:
    """One seed of a check. With `twin`, ProxSGD makes short runs from the same two starts."""
    record = cast(StationarityRun, setup.describe())
    if not all(record["hypotheses"].values()):
        return record
    x0, epoch = setup.instance.x0, setup.epoch
    ladder = ladder_of(n_iter, epoch)
    usual = trace_stationarity(setup, x0, n_iter, rng, ladder=ladder)
    record["params"] |= {"n_iter": n_iter, "ifo": setup.ifo(n_iter), "po": n_iter}
    record |= {
        "ladder": ladder,
        "ends": usual["ends"],
        "stationarity": usual["values"],
        "rounding_floor": rounding_floor(setup),
        "windows": usual["windows"],
        "objective": usual["objective"],
        "steps_taken": usual["steps_taken"],
        "near": _near_run(setup, near_epochs * epoch, rng),
    }
    if twin:
        record["twin"] = _twin_runs(setup, near_epochs, rng)
    return record


def usual_trace(record: StationarityRun) -> Trace:
    return {
        "ends": record["ends"],
        "values": record["stationarity"],
        "windows": record["windows"],
        "objective": record["objective"],
        "steps_taken": record["steps_taken"],
    }


def _twin_runs(setup: Setup, near_epochs: int, rng: np.random.Generator) -> TwinRuns:
    """Its near run is cut short only where that is enough to break the bound beyond doubt."""
    twin, epoch, theorem = setup.twin, setup.epoch, setup.theorem
    assert isinstance(theorem, StationarityTheorem)
    usual = trace_stationarity(twin, setup.instance.x0, _TWIN_EPOCHS * epoch, rng, COARSE)
    near = _near_run(twin, _TWIN_NEAR_EPOCHS * epoch, rng)
    constant = float(theorem.constant(setup.instance.problem.n, float(setup.chosen.rho)))
    allowed = constant * setup.smoothness * (near["f_start"] - near["lowest"])
    if not total(near["trace"]) > _BEYOND_DOUBT * allowed:
        near = _near_run(twin, near_epochs * epoch, rng)
    return {"usual": usual, "near": near}


def _near_run(setup: Setup, n_iter: int, rng: np.random.Generator) -> NearRun:
    problem, (x, lowest) = setup.instance.problem, setup.instance.near
    trace = trace_stationarity(setup, x, n_iter, rng, COARSE)
    return {"f_start": problem.objective(x), "lowest": lowest, "trace": trace}


LEVELLED_OFF = 0.01  # growth of the ratio over the second half of the run


class _Bound(NamedTuple):
    """Σ‖G‖² ≤ price·(F(x⁰) − F*), on the problem that `record` describes."""

    theorem: StationarityTheorem
    record: StationarityRun
    standard: Standard

    @property
    def price(self) -> float:
        params = self.record["params"]
        return float(self.theorem.constant(params["n"], params["rho"])) * params["L"]

    def ratio(self, traces: Sequence[Trace], f_start: float, lowest: float) -> Interval:
        """Support takes the gap to `lowest`, and a violation that to the lowest possible F*."""
        sums, rounding = self.standard.interval(list(map(total, traces))), rounding_error(f_start)
        strict = self.price * max(f_start - lowest, rounding)
        lenient = self.price * (f_start - min(lowest, self.record["f_star_lower"]) + rounding)
        return Interval(sums.mean / strict, sums.low / lenient, sums.high / strict)


def check_stationarity(
    theorem: StationarityTheorem, records: Sequence[StationarityRun], standard: Standard
) -> TheoremCheck:
    first = records[0]
    if not first["f_start"] - first["f_star_upper"] > CLEAR_OF_ERROR * rounding_error(
        first["f_start"]
    ):
        return theorem_check(theorem, NO_GAP)
    bound = _Bound(theorem, first, standard)
    check = _check(bound, [usual_trace(r) for r in records], [r["near"] for r in records])
    series, ends = check["series"], first["ends"]
    ratios = dict(zip(ends, np.divide(series["mean"], series["bound"]).tolist(), strict=True))
    halfway = max((T for T in first["ladder"] if ends[-1] >= 2 * T), default=None)
    check |= {
        "ladder": [{"n_iter": T, "ratio": ratios[T]} for T in first["ladder"]],
        "levelled_off": bool(halfway and ratios[ends[-1]] <= ratios[halfway] * (1 + LEVELLED_OFF)),
        "final_level": series["iterate"][-1],
        "rounding_floor": first["rounding_floor"],
    }
    if "twin" in first:
        twins = [record["twin"] for record in records]
        twin = _check(bound, [t["usual"] for t in twins], [t["near"] for t in twins])
        check["sgd_twin"] = {
            "verdict": twin["verdict"],
            "reason": twin["reason"],
            "near_ratio": twin["near_start"]["ratio"],
            "series": twin["series"],
        }
    return check


def _check(bound: _Bound, usual: Sequence[Trace], near_runs: Sequence[NearRun]) -> TheoremCheck:
    record, ends = bound.record, usual[0]["ends"]
    gap = record["f_start"] - record["f_star_upper"]
    values = np.array([trace["values"] for trace in usual])
    means = running_means(ends, values).mean(axis=0)
    bounds = bound.price * gap / np.array(ends)
    ratio = bound.ratio(usual, record["f_start"], record["f_star_upper"])
    near = _near(bound, near_runs)
    stall = find_stall(usual, bound.price, AT_FLOOR * record["rounding_floor"])
    stalled: Outcome | None = None
    if stall.level is not None:
        reason = f"It stalls at ‖G‖² = {short(stall.level)}"
        if ratio.mean < 1:
            breaks = ends[-1] + (1 - ratio.mean) * bound.price * gap / stall.level
            reason += f"; at that level the bound breaks near T = {short(breaks)}"
        stalled = (INCONCLUSIVE, f"{reason}.")
    elif leaves_domain(usual):
        stalled = (INCONCLUSIVE, "Its iterates leave the set on which h is finite.")
    elif not usual[0]["windows"]:
        stalled = (INCONCLUSIVE, "The run is too short to show a stall.")
    near_shows = bound.price * near.test["gap"] / near_runs[0]["trace"]["ends"][-1]
    outcome = withheld(judge(ratio), [near.outcome, stalled])
    return theorem_check(bound.theorem, outcome, ratio) | {
        "measured": float(means[-1]),
        "bound": float(bounds[-1]),
        "near_start": near.test,
        "stall": {"passed": stalled is None, "level": stall.level},
        "smallest_error": min(near_shows, stall.visible_from),
        "steps_taken": max(trace["steps_taken"] for trace in usual),
        "series": {
            "n_iter": list(ends),
            "mean": means.tolist(),
            "bound": bounds.tolist(),
            "iterate": np.median(values, axis=0).tolist(),
        },
    }


def _near(bound: _Bound, runs: Sequence[NearRun]) -> Near:
    traces, f_start = [run["trace"] for run in runs], runs[0]["f_start"]
    seen = [value for trace in traces for value in trace["objective"] if np.isfinite(value)]
    lowest = min([runs[0]["lowest"], *seen])
    return judge_near(bound.ratio(traces, f_start, lowest), f_start - lowest)
