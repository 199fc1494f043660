"""Section 6's findings in words, and each claim's checks. Its notebook has the figures."""

from typing import Any, cast

from markupsafe import Markup

from proxverify.claims.comparisons import BEAT_GD, BEAT_SGD, COMPARISONS, SIMILAR, SIMILAR_WITHIN
from proxverify.evidence.verdicts import SUPPORTED, VIOLATED
from proxverify.page.findings import Findings
from proxverify.page.formatting import listing, plural, span
from proxverify.page.offers import Headline
from proxverify.page.page import Page
from proxverify.parts.comparison.methods import GD, SAFE_GD
from proxverify.parts.comparison.pass_ratios import CheckOfReadings


def headlines(findings: Findings) -> list[Headline]:
    if not findings.record.get("comparisons"):
        return []
    evidence = f"{_between_the_two(findings)}. {_against_gd(findings)}"
    return [Headline(f"{_against_sgd(findings)}.", evidence)]


def section(page: Page) -> Markup:
    if not page.findings.record.get("comparisons"):
        return Markup()
    findings, between = page.findings, _between_the_two(page.findings)
    if ratios := [
        r for end in ("least", "largest") for r in _params(findings, SIMILAR.id, f"{end}_ratio")
    ]:
        between += (
            f": ProxSVRG takes {span(ratios)} times ProxSAGA’s passes, "
            f"where {1 / SIMILAR_WITHIN:g} to {SIMILAR_WITHIN:g} counts as alike"
        )
    opening = Markup("<h2>{} (Section 6)</h2><p>{}. {}</p>")
    return opening.format(_against_sgd(findings), between, _against_gd(findings))


def appendix(page: Page) -> Markup:
    if not page.findings.record.get("comparisons"):
        return Markup()
    return page.claims((claim.id for claim in COMPARISONS), columns_of=__name__)


def _with_readings(findings: Findings, claim: str) -> list[CheckOfReadings]:
    return [c for c in cast(list[CheckOfReadings], findings.select(claim)) if c["readings"]]


def _params(findings: Findings, claim: str, key: str) -> list[Any]:
    return [check["params"][key] for check in findings.select(claim) if key in check["params"]]


def _against_sgd(findings: Findings) -> str:
    checks = findings.select(BEAT_SGD.id)
    data = {findings.column_of(check) for check in checks}
    unsettled = {findings.column_of(check) for check in checks if check["verdict"] != SUPPORTED}
    if not unsettled:
        return "Tuned ProxSVRG and ProxSAGA beat tuned ProxSGD"
    if lost := [check["solver"] for check in checks if check["verdict"] == VIOLATED]:
        return f"Tuned ProxSGD beats {listing(map(findings.solver_label, lost))} on some data"
    if won := len(data - unsettled):
        return f"ProxSVRG and ProxSAGA beat ProxSGD on {won} of {len(data)} data sets"
    return "Whether ProxSVRG and ProxSAGA beat ProxSGD is not settled"


def _against_gd(findings: Findings) -> str:
    readings: list[Any] = [
        r for check in _with_readings(findings, BEAT_GD.id) for r in check["readings"]
    ]
    if not readings:
        return "They could not be compared with ProxGD."
    safe, tuned = (
        [r["verdict"] for r in readings if r["against"] == gd.name] for gd in (SAFE_GD, GD)
    )
    compared = {check["dataset"] for check in _with_readings(findings, BEAT_GD.id)}
    left_out = len(findings.datasets) - len(compared)
    aside = f"; {plural(left_out, 'data set')} allowed no comparison" if left_out else ""
    return (
        f"They beat ProxGD with the step 1/L in {safe.count(SUPPORTED)} of {len(safe)} "
        f"comparisons, and tuned ProxGD in {tuned.count(SUPPORTED)} of {len(tuned)}{aside}."
    )


def _between_the_two(findings: Findings) -> str:
    if not (checks := _with_readings(findings, SIMILAR.id)):
        return "The two could not be compared with each other, as no accuracy suited every run"
    verdicts = {check["verdict"] for check in checks}
    if any(check["depends_on_reading"] for check in checks):
        return "Whether the two differ depends on the accuracy and on how ProxSAGA is read"
    if verdicts == {SUPPORTED}:
        return "The two differ little"
    if verdicts == {VIOLATED}:
        return "The two differ, however ProxSAGA is read"
    return "Whether the two differ is not settled"
