"""The expected gap after each stage, against the claimed halving."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from proxverify.checks.records import TheoremCheck
from proxverify.evidence.verdicts import VIOLATED
from proxverify.page.findings import OWN, Findings
from proxverify.page.formatting import number
from proxverify.page.page import Page
from proxverify.page.panels import Curve, Panel


def section(page: Page) -> Markup:
    findings, panels = page.findings, []
    for key in findings.datasets:
        if groups := _groups(findings, key):
            panel = contraction(findings, groups[0])
            title = f"{findings.columns[key]}: {findings.title(groups[0][0]['claim'])}"
            panels.append(replace(panel, name=f"linear-rate-{key}", title=title))
    if not panels:
        return Markup()
    return page.render(
        __name__,
        gallery=page.gallery(panels),
        power=page.power(_claims(findings)),
        supported=findings.supported(_claims(findings)),
    )


def appendix(page: Page) -> Markup:
    findings = page.findings
    gallery = page.gallery(contraction(findings, group) for group in _groups(findings, "generated"))
    own = page.gallery(contraction(findings, group) for group in _groups(findings, OWN))
    claims = page.claims(_claims(findings))
    return page.render(__name__, "appendix", claims=claims, gallery=gallery, own=own)


def on_dataset(page: Page, key: str) -> Markup:
    if not (groups := _groups(page.findings, key)):
        return Markup()
    (first, *_), *others = groups  # the first is drawn in the main section
    gallery = page.gallery(contraction(page.findings, group) for group in others)
    shown = {"params": first["params"], "problem": first["problem"]}
    return page.render(__name__, "dataset", gallery=gallery, **shown)


def _claims(findings: Findings) -> list[str]:
    return findings.of_kind("LinearRateTheorem")


def _groups(findings: Findings, column: str) -> list[list[TheoremCheck]]:
    """The runs of each claim and problem; violated ones first."""
    groups = defaultdict(list)
    for check in findings.plotted(column):
        if "stages" in check:
            groups[check["claim"], check["problem"]].append(check)
    return sorted(groups.values(), key=lambda g: all(check["verdict"] != VIOLATED for check in g))


def contraction(findings: Findings, checks: list[TheoremCheck]) -> Panel:
    """The estimate of E[gap(x^K)]/gap(x⁰) against the claimed halving."""
    curves = []
    for check in checks:
        series = check["series"]
        stages, product = [0, *series["stage"]], [1, *series["product"]]
        band = [1, *series["least"]], [1, *series["largest"]]
        label = findings.solver_label(check["solver"])
        curves.append(Curve(label, stages, product, check["solver"], band=band))
    first = max(checks, key=lambda check: len(check["stages"]))
    stages = list(range(len(first["stages"]) + 1))
    curves.append(Curve("bound", stages, first["bound"] ** np.array(stages), line="--"))
    title = f"{findings.title(first['claim'])}, {findings.problem_label(first['problem'])}"
    alt = (
        f"{title}: after {stages[-1]} stages the expected gap is "
        f"{number(first['series']['product'][-1])} of the first, against a bound of "
        f"{number(first['bound'] ** stages[-1])}."
    )
    name = f"{first['claim']}-{first['problem']}"
    return Panel(name, title, alt, "stage K", "expected gap / first gap", curves, log_x=False)
