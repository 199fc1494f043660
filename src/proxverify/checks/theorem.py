"""The check of one theorem, solver and problem: the runs of each seed, then the verdict."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from proxverify.checks.blame import with_blame
from proxverify.checks.diagnostics import DIAGNOSTICS, near_start
from proxverify.checks.gradient_mapping import (
    StationarityRun,
    check_stationarity,
    horizon,
    measure_stationarity,
)
from proxverify.checks.linear_rate import LinearRateRun, check_linear_rate, measure_linear_rate
from proxverify.checks.records import (
    Finding,
    ProblemFacts,
    RunRecord,
    TheoremCheck,
    concluded,
    f_error,
    theorem_check,
)
from proxverify.checks.setup import Setup
from proxverify.claims import registry
from proxverify.claims.claim import LinearRateTheorem, Options, StationarityTheorem, Theorem
from proxverify.evidence.streams import stream
from proxverify.evidence.verdicts import INCONCLUSIVE, NOT_APPLICABLE, UNKNOWN, Standard, judge
from proxverify.instances.from_data import NO_LABELS
from proxverify.instances.instance import BaseInstance, Instance
from proxverify.instances.own import Refuted, below_the_bound, own_instance
from proxverify.problems.base import BaseProblem
from proxverify.problems.hypotheses import inputs
from proxverify.solvers.generators import BrokenSolver

Measure = Callable[[Setup, np.random.Generator], RunRecord]


def run_seed(
    measure: Measure, setup: Setup, seed: int, known: dict[str, Any] | None = None
) -> RunRecord:
    """The theorem's runs, which `measure` makes, and those of the diagnostics.

    `known` keeps, from one problem to the next, the diagnostics that do not depend on it.
    """
    purpose, known = (setup.theorem.id, setup.solver.name), {} if known is None else known
    record = _measured(measure, setup, stream(seed, *purpose, setup.instance.name))
    all_ours = setup.runs_ours and isinstance(setup.instance, Instance)  # a failure is a finding
    if (ours := setup.papers_solver) and not all_ours and _fails(setup.theorem, record):
        again = replace(setup, solver=ours)
        rng = stream(seed, *purpose, "ours")
        if setup.runs_ours or _fails(setup.theorem, _measured(measure, again, rng)):
            record["ours_fails"] = ours.label
    if "failure" in record:
        return record
    for diagnostic in DIAGNOSTICS if all(record["hypotheses"].values()) else ():
        name = diagnostic.name
        if diagnostic.first_seed_only and seed:
            continue
        rng = stream(seed, *purpose, name)
        if found := known.get(name) or diagnostic.measure(setup, rng, record):
            record = cast(RunRecord, {**record, name: found})
            if diagnostic.same_on_every_problem and setup.runs_ours:
                known[name] = found
    return record


def _measured(measure: Measure, setup: Setup, rng: np.random.Generator) -> RunRecord:
    try:
        return measure(setup, rng)
    except BrokenSolver as error:
        return setup.describe() | {"failure": str(error)}


def _fails(theorem: Theorem, record: RunRecord) -> bool:
    """Whether the runs of this one seed speak against the solver."""
    own_runs = cast(RunRecord, {key: value for key, value in record.items() if key != "twin"})
    check, findings = _judge_bound(theorem, [own_runs], Standard(1, alpha=1))
    if own_runs.get("windows") == []:  # a brief seed, which has no stall test
        findings = [finding for finding in findings if "stall" not in finding.fields]
    diverged = "failure" in record or check["reason"] == judge(UNKNOWN)[1]
    return diverged or check["ratio"] > 1 or any(finding.objection for finding in findings)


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
        # The first seed runs on for the stall test, which is costly; a fault shows in any seed.
        brief = seed > 0 and isinstance(setup.instance, Instance)  # never on a user's problem
        if isinstance(setup.theorem, LinearRateTheorem):
            return measure_linear_rate(setup, budget["stages"], rng, twin=True, brief=brief)
        return measure_stationarity(setup, horizon(setup, **budget), rng, twin=True, brief=brief)

    theorem = registry.theorems(extra_claims)[claim]
    method = next(method for method in theorem.solvers if method.name == solver)
    records: list[RunRecord] = []
    problems: dict[str, BaseInstance | Refuted | None] = dict(instances or {})
    known: dict[str, Any] = {}
    if own_problems:
        problems |= {own.name: own_instance(own) for own in theorem.own_problems}
    for name, instance in problems.items():
        if isinstance(instance, Refuted):
            records.append(refuted_record(instance, name))
            continue
        if instance is None:
            records.append({"problem": name, "skipped": NO_LABELS})
            continue
        records.append(run_seed(measure, Setup.of(theorem, method, instance, options), seed, known))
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
    if refuted := below_the_bound(problem, lowest, f_error(records[0], lowest)):
        return [refuted_record(refuted, record["problem"]) for record in records]
    optimum: RunRecord = {
        "f_star_lower": min(records[0]["f_star_lower"], lowest),
        "f_star_upper": lowest,
    }
    tested = dict.fromkeys(inputs.tests_of(problem), True)
    return [record | optimum | {"hypotheses": tested | record["hypotheses"]} for record in records]


def check_theorem(
    theorem: Theorem, solver: str, records: Sequence[RunRecord], standard: Standard
) -> TheoremCheck:
    """The verdict, from the records of all seeds."""
    first = records[0]
    check, findings = _judge_bound(theorem, records, standard)
    hypotheses = first.get("hypotheses", {}) | check.get("hypotheses", {})
    check |= {"solver": solver, "hypotheses": hypotheses, "seeds": len(records)}
    check["problem"], check["params"] = first.get("problem"), first.get("params", {})
    facts = {key: value for key, value in first.items() if key in ProblemFacts.__annotations__}
    check = cast(TheoremCheck, {**check, **facts})
    for diagnostic in DIAGNOSTICS if not any("failure" in record for record in records) else ():
        if measured := [found for record in records if (found := record.get(diagnostic.name))]:
            findings.append(diagnostic.judge(measured, concluded(check, findings)))
    findings.append(near_start.judge_power(concluded(check, findings)))
    return with_blame(concluded(check, findings), records)


def _judge_bound(
    theorem: Theorem, records: Sequence[RunRecord], standard: Standard
) -> tuple[TheoremCheck, list[Finding]]:
    first = records[0]
    unmet = [text for text, holds in first.get("hypotheses", {}).items() if not holds]
    if "skipped" in first or unmet:
        reason = first.get("skipped") or f"Not met: {'; '.join(unmet)}."
        return theorem_check(theorem, (NOT_APPLICABLE, reason)), []
    if failures := [record["failure"] for record in records if "failure" in record]:
        return theorem_check(theorem, (INCONCLUSIVE, failures[0])), []
    if isinstance(theorem, StationarityTheorem):
        return check_stationarity(theorem, cast(Sequence[StationarityRun], records), standard)
    assert isinstance(theorem, LinearRateTheorem)
    return check_linear_rate(theorem, cast(Sequence[LinearRateRun], records), standard)
