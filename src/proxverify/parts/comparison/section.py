"""Section 6's findings in words, and each claim's checks. Its notebook has the figures."""

from typing import Any, cast

from markupsafe import Markup

from proxverify.claims.comparisons import BEAT_SGD, COMPARISONS, SIMILAR, SIMILAR_WITHIN
from proxverify.evidence.verdicts import SUPPORTED, VIOLATED
from proxverify.page.findings import Findings
from proxverify.page.formatting import listing, span
from proxverify.page.offers import Headline
from proxverify.page.page import Page
from proxverify.parts.comparison.similarity import SimilarityCheck


def headlines(findings: Findings) -> list[Headline]:
    if not findings.record.get("comparisons"):
        return []
    return [Headline(f"{_against_sgd(findings)}.", _between_the_two(findings))]


def section(page: Page) -> Markup:
    if not page.findings.record.get("comparisons"):
        return Markup()
    title, between = _against_sgd(page.findings), _between_the_two(page.findings)
    return Markup("<h2>{} (Section 6)</h2><p>{}</p>").format(title, between)


def appendix(page: Page) -> Markup:
    if not page.findings.record.get("comparisons"):
        return Markup()
    return page.claims((claim.id for claim in COMPARISONS), columns_of=__name__)


def _similarity(findings: Findings) -> list[SimilarityCheck]:
    return cast(list[SimilarityCheck], findings.select(SIMILAR.id))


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


def _between_the_two(findings: Findings) -> str:
    checks = _similarity(findings)
    ratios = [
        r for end in ("least", "largest") for r in _params(findings, SIMILAR.id, f"{end}_ratio")
    ]
    if not ratios:
        return "The two could not be compared with each other: no accuracy suited every run."
    verdicts = {check["verdict"] for check in checks if check["readings"]}
    if any(check["depends_on_reading"] for check in checks):
        finding = "Whether the two differ depends on the accuracy and on how ProxSAGA is read"
    elif verdicts == {SUPPORTED}:
        finding = "The two differ little"
    elif verdicts == {VIOLATED}:
        finding = "The two differ, however ProxSAGA is read"
    else:
        finding = "Whether the two differ is not settled"
    return (
        f"{finding}: ProxSVRG takes {span(ratios)} times ProxSAGA’s passes, "
        f"where {1 / SIMILAR_WITHIN:g} to {SIMILAR_WITHIN:g} counts as alike."
    )
