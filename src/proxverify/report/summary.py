"""The report's prose about its results, computed from the verdicts."""

import math
from collections import defaultdict
from typing import NamedTuple

from proxverify.checks.verdicts import INCONCLUSIVE, NOT_APPLICABLE, SUPPORTED, VIOLATED, Check
from proxverify.report.findings import NOT_RUN, Findings
from proxverify.report.formatting import listing, number, plural

_FAMILIES = (
    ("theorems", ("theorem-",)),
    ("lemmas", ("lemma-",)),
    ("complexity claims", ("corollary-", "table-")),
    ("claims of Section 6", ("section-6",)),
)


class Shortfall(NamedTuple):
    """A claim that was not supported somewhere, and where."""

    title: str
    anchor: str
    where: str


def conclusion(findings: Findings) -> list[str]:
    counts = []
    for name, prefixes in _FAMILIES:
        cells = [findings.cell(claim["id"]) for claim in findings.family(*prefixes)]
        supported = sum(cell is not None and cell.verdict == SUPPORTED for cell in cells)
        counts.append(f"{supported} of {len(cells)} {name}")
    sentences = [f"Supported by every check that applies: {listing(counts)}."]
    theorems = [check for check in findings.checks if check["claim"].startswith("theorem-")]
    on_data = _measured([c for c in theorems if c["dataset"] is not None])
    if on_data:
        top = max(on_data, key=lambda check: check["ratio"])
        sentences.append(
            f"On the data, the largest measured value is {number(top['ratio'], 2)} times its bound "
            f"({findings.claims[top['claim']]['title']})."
        )
    if findings.controls and not power_warning(findings):
        count = len(findings.controls)
        sentences.append(f"The same checks reject all {count} deliberately wrong controls.")
    return [*sentences, "An experiment can support a theorem; it cannot prove one."]


def power_warning(findings: Findings) -> str:
    if not findings.controls:
        return "The negative controls were not run, so nothing here shows that a check can fail."
    missed = [control["name"] for control in findings.controls if control["verdict"] != VIOLATED]
    if not missed:
        return ""
    return (
        f"The checks lack power: with {plural(findings.study['seeds'], 'seed')} they did not "
        f"reject {len(missed)} of {len(findings.controls)} wrong controls ({listing(missed)})."
    )


def exceptions(findings: Findings) -> dict[str, list[Shortfall]]:
    """Everything but support, by verdict, worst first."""
    found: dict[str, list[Shortfall]] = {
        verdict: [] for verdict in (VIOLATED, INCONCLUSIVE, NOT_APPLICABLE, NOT_RUN)
    }
    for key, claim in findings.claims.items():
        by_verdict = defaultdict(list)
        for check in findings.select(key):
            by_verdict[check["verdict"]].append(check)
        if not by_verdict:
            found[NOT_RUN].append(Shortfall(claim["title"], key, ""))
        for verdict in by_verdict.keys() & found.keys():
            checks = by_verdict[verdict]
            where = listing(findings.columns[findings.column_of(check)] for check in checks)
            found[verdict].append(Shortfall(claim["title"], findings.anchor(checks[0]), where))
    return {verdict: claims for verdict, claims in found.items() if claims}


def reading(findings: Findings, claim: str) -> str:
    """What a claim's checks show, and what they do not."""
    checks = findings.select(claim)
    if not checks:
        return "This claim was not run, so the study says nothing about it."
    tally = [
        f"{count} {'is' if count == 1 else 'are'} {verdict.replace('-', ' ')}"
        for verdict in (SUPPORTED, VIOLATED, INCONCLUSIVE, NOT_APPLICABLE)
        if (count := sum(check["verdict"] == verdict for check in checks))
    ]
    shown = f"Of {plural(len(checks), 'check')}, {listing(tally)}"
    if len(tally) == 1:
        subject = {1: "The check is", 2: "Both checks are"}.get(len(checks), "All checks are")
        shown = f"{subject} {checks[0]['verdict'].replace('-', ' ')}"
    if all(check["verdict"] == NOT_APPLICABLE for check in checks):
        return f"{shown}, so the study says nothing about this claim."
    if claim.startswith("section-6"):
        return f"{shown}, by our rule and on our grid; the paper's own tuning is not known."
    if measured := _measured(checks):
        shown += f", and the largest ratio is {number(max(c['ratio'] for c in measured))}"
    if any(check["verdict"] == VIOLATED for check in checks):
        return f"{shown}: unless an interval has missed, the claim or our code is wrong."
    if claim.startswith("lemma"):
        return f"{shown}; that covers the points visited, not every point."
    if claim.startswith(("corollary", "table")):
        return f"{shown}; that covers this range on generated problems, not the limit."
    return f"{shown}; that covers these problems, this start and this horizon, and no others."


def _measured(checks: list[Check]) -> list[Check]:
    return [c for c in checks if c["verdict"] != NOT_APPLICABLE and math.isfinite(c["ratio"])]
