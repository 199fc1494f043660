"""The check of one theorem, solver and problem: the runs of each seed, then the verdict."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

import numpy as np

from proxverify.checks.diagnostics import replay
from proxverify.checks.diagnostics.probe import probe_fault, probe_steps, restates_the_paper
from proxverify.checks.diagnostics.replay import replay_kernel
from proxverify.checks.gradient_mapping import (
    StationarityRun,
    check_stationarity,
    horizon,
    measure_stationarity,
)
from proxverify.checks.linear_rate import LinearRateRun, check_linear_rate, measure_linear_rate
from proxverify.checks.records import Probe, RunRecord, TheoremCheck, short, theorem_check, withheld
from proxverify.checks.setup import Setup
from proxverify.claims import registry
from proxverify.claims.claim import LinearRateTheorem, Options, StationarityTheorem, Theorem
from proxverify.evidence.streams import stream
from proxverify.evidence.verdicts import INCONCLUSIVE, NOT_APPLICABLE, Standard
from proxverify.instances.from_data import NO_LABELS
from proxverify.instances.instance import BaseInstance
from proxverify.instances.own import Refuted, below_the_bound, own_instance
from proxverify.problems.base import BaseProblem
from proxverify.problems.hypotheses import inputs
from proxverify.solvers.generators import BrokenSolver

_TESTED = dict.fromkeys(inputs.TESTS, True)
_LONG_RUNS = 2  # each costs as much as all the stages, and a fault shows in every seed

Measure = Callable[[Setup, np.random.Generator], RunRecord]


def run_seed(measure: Measure, setup: Setup, seed: int, probe: Probe | None = None) -> RunRecord:
    """`measure` makes the theorem's runs. A `probe` of the same solver and seed is used again."""
    purpose = setup.theorem.id, setup.solver.name
    try:
        record = measure(setup, stream(seed, *purpose, setup.instance.name))
    except BrokenSolver as error:
        return setup.describe() | {"failure": str(error)}
    if all(record["hypotheses"].values()):
        if restates_the_paper(setup.theorem):
            record["probe"] = probe or probe_steps(setup, stream(seed, *purpose, "probe"))
        if seed == 0 and (replay := replay_kernel(setup, stream(seed, *purpose, "replay"))):
            record["replay"] = replay
    return record


def run_theorem(
    *,
    claim: str,
    solver: str,
    seed: int,
    options: Options,
    extra_claims: str | None,
    budget: Mapping[str, Any],
    instances: Mapping[str, BaseInstance | None] | None = None,
    own_problems: bool = False,
) -> list[RunRecord]:
    """A job of a study: one seed, on `instances` and, if asked, on the claim's own problems."""

    def measure(setup: Setup, rng: np.random.Generator) -> RunRecord:
        if isinstance(setup.theorem, LinearRateTheorem):
            run_on = seed < _LONG_RUNS
            return measure_linear_rate(setup, budget["stages"], rng, twin=True, run_on=run_on)
        return measure_stationarity(setup, horizon(setup, **budget), rng, twin=True)

    theorem = registry.theorems(extra_claims)[claim]
    method = next(method for method in theorem.solvers if method.name == solver)
    records: list[RunRecord] = []
    problems: dict[str, BaseInstance | Refuted | None] = dict(instances or {})
    if own_problems:
        problems |= {own.name: own_instance(own) for own in theorem.own_problems}
    for name, instance in problems.items():
        if isinstance(instance, Refuted):
            records.append(refuted_record(instance, name))
            continue
        if instance is None:
            records.append({"problem": name, "skipped": NO_LABELS})
            continue
        probe = next((record["probe"] for record in records if "probe" in record), None)
        records.append(run_seed(measure, Setup.of(theorem, method, instance, options), seed, probe))
    return records


def refuted_record(refuted: Refuted, problem: str) -> RunRecord:
    hypotheses = {refuted.hypothesis: False}
    return {"problem": problem, "skipped": refuted.reason, "hypotheses": hypotheses}


def with_hindsight(problem: BaseProblem, records: Sequence[RunRecord]) -> list[RunRecord]:
    """The records, with what was tested, and with F* no higher than any F that their runs saw.

    A run may find a deeper basin than the reference did.
    """
    if "skipped" in records[0]:
        return list(records)
    seen = [value for r in records for value in cast(StationarityRun, r).get("objective", ())]
    lowest = min([records[0]["f_star_upper"], *filter(math.isfinite, seen)])
    if refuted := below_the_bound(problem, lowest):
        return [refuted_record(refuted, record["problem"]) for record in records]
    optimum: RunRecord = {
        "f_star_lower": min(records[0]["f_star_lower"], lowest),
        "f_star_upper": lowest,
    }
    return [record | optimum | {"hypotheses": _TESTED | record["hypotheses"]} for record in records]


def check_theorem(
    theorem: Theorem, solver: str, records: Sequence[RunRecord], standard: Standard
) -> TheoremCheck:
    first = records[0]
    unmet = [text for text, holds in first.get("hypotheses", {}).items() if not holds]
    failures = [record["failure"] for record in records if "failure" in record]
    if "skipped" in first or unmet:
        reason = first.get("skipped") or f"Not met: {'; '.join(unmet)}."
        check = theorem_check(theorem, (NOT_APPLICABLE, reason))
    elif failures:
        check = theorem_check(theorem, (INCONCLUSIVE, failures[0]))
    elif isinstance(theorem, StationarityTheorem):
        check = check_stationarity(theorem, cast(Sequence[StationarityRun], records), standard)
    else:
        assert isinstance(theorem, LinearRateTheorem)
        check = check_linear_rate(theorem, cast(Sequence[LinearRateRun], records), standard)
    if not failures:
        _question_the_solver(check, records)
    hypotheses = first.get("hypotheses", {}) | check.get("hypotheses", {})
    check["problem"], check["params"] = first.get("problem"), first.get("params", {})
    for key in ("f_start", "f_star_lower", "f_star_upper"):
        if key in first:
            check[key] = first[key]
    return check | {"solver": solver, "hypotheses": hypotheses, "seeds": len(records)}


def _question_the_solver(check: TheoremCheck, records: Sequence[RunRecord]) -> None:
    """Runs of something other than the theorem's method are no support for it."""
    faults = []
    if probes := [record["probe"] for record in records if "probe" in record]:
        faults.append(fault := probe_fault(probes))
        skipped = next((probe["skipped"] for probe in probes if "skipped" in probe), "")
        check["probe"] = {"passed": None if skipped else not fault, "note": fault or skipped}
    if replayed := records[0].get("replay"):
        check["replay"] = replayed
        if not replayed["difference"] <= replay.TOLERANCE:
            difference = short(replayed["difference"])
            faults.append(f"On the same samples, the kernel is {difference} off the pseudocode.")
    objections = [(INCONCLUSIVE, fault) for fault in faults if fault]
    tests = (check.get("near_start"), check.get("stall"))
    if check["verdict"] == INCONCLUSIVE and any(test and not test["passed"] for test in tests):
        objections.insert(0, (INCONCLUSIVE, check["reason"]))
    check["verdict"], check["reason"] = withheld((check["verdict"], check["reason"]), objections)
