"""What frames the notebook on linear rates: a heading, and each claim's checks."""

from markupsafe import Markup

from proxverify.page.page import Page

_KIND = "LinearRateTheorem"


def section(page: Page) -> Markup:
    findings = page.findings
    if not any("stages" in check for check in findings.checks):
        return Markup()
    if findings.supported(findings.of_kind(_KIND)):
        return Markup("<h2>Under the PL inequality, the gap falls at a linear rate</h2>")
    return Markup("<h2>Linear rates under the PL inequality</h2>")


def appendix(page: Page) -> Markup:
    return page.claims(page.findings.of_kind(_KIND))
