"""Gather every check into verdicts.json, and into the fuller record that the notebooks read."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from proxverify.claims import registry
from proxverify.errors import InputError
from proxverify.experiments.setting import Record
from proxverify.study.datasets import GENERATED
from proxverify.study.records import read_record, write_record

_PUBLIC = ("study", "datasets", "checks", "controls", "calibration", "errata", "beats_gd_from_n")


def collect_findings(
    study: Record,
    shown: dict[str, Record],
    extra_claims: str | None,
    verdicts: str,
    compile_record: str,
    datasets: Sequence[str],
    optima: Sequence[str],
    checks: Sequence[str],
    lemmas: Sequence[str] = (),
    audits: Sequence[str] = (),
) -> Record:
    """`shown` has, by key, what the report says of each data set."""
    costs: defaultdict[str, list[Record]] = defaultdict(list)

    def read(stage: str, path: str) -> Record:
        record = read_record(path)
        for name, usages in (record.pop("upstream", {}) | {stage: [record.pop("usage")]}).items():
            costs[name] += usages
        return record

    read("compile", compile_record)
    described = {
        key: shown[key] | read("normalize", p) for key, p in zip(shown, datasets, strict=True)
    }
    for path in optima:
        if (optimum := read("optimum", path))["problem"] == "nnpca":
            lower, upper = optimum["f_star"]
            described[Path(path).parents[1].name] |= {"f_star_lower": lower, "f_star_upper": upper}

    found: Record = {"checks": [], "controls": [], "comparisons": {}}
    for stage, paths in (("check", checks), ("lemmas", lemmas), ("audit", audits)):
        for path in paths:
            record, scope = read(stage, path), GENERATED if stage == "audit" else Path(path).stem
            name = None if scope == GENERATED else described[scope]["name"]
            found["checks"] += [check | {"dataset": name} for check in record.pop("checks", [])]
            found["controls"] += record.pop("controls", [])
            if "comparison" in record:
                found["comparisons"][scope] = record.pop("comparison")
            found |= record

    claims, theorems = registry.all_claims(extra_claims), registry.theorems(extra_claims)
    found["checks"].sort(key=lambda check: list(claims).index(check["claim"]))
    if "complexity" in found:
        found["beats_gd_from_n"] = found["complexity"].pop("beats_gd_from_n")
    found |= {"study": study, "datasets": list(described.values())}
    public = {key: _without_series(found[key]) for key in _PUBLIC if key in found}
    write_record(verdicts, public, public=True)
    texts = ("id", "title", "summary", "statement")
    return found | {
        "claims": [{text: getattr(claim, text) for text in texts} for claim in claims.values()],
        "solvers": {s.name: s.label for theorem in theorems.values() for s in theorem.solvers},
        "costs": {stage: usages for stage, usages in costs.items() if usages},
    }


def refuse_violations(verdicts: str, report: str) -> Record:
    """Section 6 reports observations, not results with a proof, so it does not count."""
    checks = read_record(verdicts)["checks"]
    violated = {c["claim"] for c in checks if c["verdict"] == "violated"}
    if proved := sorted(claim for claim in violated if not claim.startswith("section-6")):
        raise InputError(f"strict=true, and violated: {', '.join(proved)}. See {report}")
    return {}


def _without_series(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_series(item) for key, item in value.items() if key != "series"}
    return [_without_series(item) for item in value] if isinstance(value, list) else value
