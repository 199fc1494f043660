"""Write the tables beside the report, from verdicts.json and the records of the runs."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from proxverify.claims import registry
from proxverify.evidence.verdicts import Standard
from proxverify.page.findings import Findings
from proxverify.parts.protocol import Results
from proxverify.results import tables
from proxverify.study.jobs.judgement import read_tasks
from proxverify.study.records import write_record


def write_tables(
    results: str,
    functions: Mapping[str, str],
    extra_claims: str | None,
    findings: str,
    verdicts: str,
    folder: str,
    **records: Sequence[str],
) -> dict[str, Any]:
    """`functions` and `records` go by the name of each part that has rows for the tables."""
    found, theorems = Findings.load(findings), registry.theorems(extra_claims)
    standard = Standard(found.study["seeds"], 1 - found.study["confidence"])
    rows: defaultdict[str, list[Mapping[str, Any]]] = defaultdict(list)
    for part, function in functions.items():
        given = Results(read_tasks(results, records.get(part, ()))[0], standard, theorems)
        for name, row in resolve_name(function)(given, found):
            rows[name].append(row)
    tabulate(found, json.loads(Path(verdicts).read_bytes()), rows, Path(folder))
    return {}


def tabulate(
    findings: Findings,
    verdicts: Mapping[str, Any],
    rows: Mapping[str, Sequence[Mapping[str, Any]]],
    folder: Path,
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    written = tables.from_verdicts(verdicts)
    written |= {name: tables.from_runs(name, rows.get(name, ())) for name in tables.FROM_RUNS}
    for column in ("passes", "value"):  # all 17 digits would double the file's size
        written["curves"][column] = [float(f"{v:.8g}") for v in written["curves"][column]]
    for name, table in written.items():
        tables.write_csv(table, folder / tables.FROM_RUNS.get(name, f"{name}.csv"))
    labels = _labels(findings, [*rows.get("curves", ()), *findings.checks])
    write_record(folder / tables.INDEX, {"labels": labels}, public=True)


def _labels(findings: Findings, rows: Sequence[Mapping[str, Any]]) -> dict[str, dict[str, str]]:
    """A row may bring the label of a solver that only its part knows."""
    solvers = {
        row["solver"]: row.get("solver_label") or findings.solver_label(row["solver"])
        for row in reversed(rows)
        if row["solver"]
    }
    labels = {
        "claim": {key: claim["title"] for key, claim in findings.claims.items()},
        "dataset": {data["name"]: findings.columns[key] for key, data in findings.datasets.items()},
        "problem": {row["problem"]: findings.problem_label(row["problem"]) for row in rows},
        "solver": solvers,
    }
    return {column: _distinct(by_id) for column, by_id in labels.items()}


def _distinct(labels: Mapping[str, str]) -> dict[str, str]:
    """Notebooks group by label, so a label that repeats an earlier one gets its id."""
    distinct, seen = {}, Counter[str]()
    for key, label in labels.items():
        if key and label:
            distinct[key] = f"{label} ({key})" if seen[label] else label
            seen[label] += 1
    return distinct
