"""What frames the notebook on the gradient mapping: a heading, and each claim's checks."""

from markupsafe import Markup

from proxverify.claims.registry import OUR_THEOREMS
from proxverify.page.findings import Findings
from proxverify.page.page import Page


def section(page: Page) -> Markup:
    findings = page.findings
    if not any("near_start" in c for key in _claims(findings) for c in findings.select(key)):
        return Markup()
    found = "decays within" if findings.supported(_claims(findings)) else "against"
    return Markup("<h2>The gradient mapping {} its bounds</h2>").format(found)


def appendix(page: Page) -> Markup:
    return page.claims(_claims(page.findings))


def _claims(findings: Findings) -> list[str]:
    later = {claim.id for claim in OUR_THEOREMS}  # they stand apart from the paper's claims
    return [key for key in findings.of_kind("StationarityTheorem") if key not in later]
