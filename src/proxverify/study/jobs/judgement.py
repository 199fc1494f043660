"""Hand a part's records to its judge."""

from collections import defaultdict
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any

from proxverify.claims import registry
from proxverify.evidence.verdicts import Standard
from proxverify.parts.protocol import Results, Rule, TaskRecords
from proxverify.study.layout import TaskKey, key_at
from proxverify.study.records import Usage, read_record


def judge_part(
    function: str,
    results: str,
    seeds: int,
    alpha: float,
    extra_claims: str | None,
    records: Sequence[str] = (),
    reviewed: Sequence[str] = (),
) -> dict[str, Any]:
    stored, upstream = read_tasks(results, records)
    others = [check for path in reviewed for check in read_record(path)["checks"]]
    given = Results(stored, Standard(seeds, alpha), registry.theorems(extra_claims), others)
    return resolve_name(function)(given) | {"upstream": upstream}


def read_tasks(
    results: str, records: Sequence[str]
) -> tuple[dict[Rule, list[TaskRecords[Any]]], dict[str, list[Usage]]]:
    """By rule, what each task measured, and what each job cost."""
    by_task: defaultdict[TaskKey, list[Any]] = defaultdict(list)
    upstream: defaultdict[str, list[Usage]] = defaultdict(list)
    for path in records:
        key, record = key_at(results, path), read_record(path)
        upstream[key[0]].append(record.pop("usage"))
        by_task[key].append(record["measured"] if key[0] == "solve" else record)
    stored: defaultdict[Rule, list[TaskRecords[Any]]] = defaultdict(list)
    for (rule, scope, experiment, solver), found in by_task.items():
        stored[rule].append(TaskRecords(scope, experiment, solver, found))
    return stored, upstream
