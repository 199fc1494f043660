"""The gradient mapping against its bounds."""

from dataclasses import replace

import numpy as np
from markupsafe import Markup

from proxverify.checks.records import TheoremCheck
from proxverify.claims import registry
from proxverify.claims.successors import SUCCESSORS
from proxverify.evidence.verdicts import VIOLATED
from proxverify.page.findings import OWN, Findings
from proxverify.page.page import Page
from proxverify.parts.stationarity.figures import decay, race, sampling

_SHARES_OF_A_RUN = {"0.1%": 0.001, "1%": 0.01, "10%": 0.1, "50%": 0.5, "100%": 1.0}


def lead_figure(page: Page) -> Markup:
    """On real data if there is any. A violated bound takes the place, wherever it is."""
    findings = page.findings
    columns = sorted(findings.datasets, key=lambda k: findings.datasets[k]["origin"] == "generated")
    columns.insert(0, OWN)
    runs = [check for column in (*columns, "generated") for check in _runs(findings, column)]
    checks = [check for check in runs if check["verdict"] == VIOLATED][:1] or next(
        filter(None, (_featured(findings, column) for column in (*columns, "generated"))), []
    )
    if not checks:
        return Markup()
    panel = race(findings, checks, "opening", means=checks[0]["verdict"] == VIOLATED)
    figure = page.gallery(
        [replace(panel, title=f"The gradient mapping on {panel.title}")], large=True
    )
    return page.render(__name__, "lead", figure=figure, checks=checks)


def section(page: Page) -> Markup:
    findings = page.findings
    featured = {key: checks for key in findings.datasets if (checks := _featured(findings, key))}
    if not featured:
        return Markup()
    panels = [
        race(findings, checks, f"decay-{key}", means=True) for key, checks in featured.items()
    ]
    return page.render(
        __name__,
        gallery=page.gallery(panels),
        drawn=[check for checks in featured.values() for check in checks],
        supported=findings.supported(_claims(findings)),
        power=page.power(_claims(findings)),
    )


def appendix(page: Page) -> Markup:
    findings = page.findings
    unequal = [c for c in _runs(findings, "generated") if c["problem"] == "unequal-norms"]
    panels = [
        sampling(findings, weighted, uniform)
        for weighted in unequal
        for uniform in unequal
        if weighted["claim"].startswith("section-5")
        and uniform["claim"].startswith("theorem")
        and weighted["solver"] == uniform["solver"]
    ]
    claims = page.claims(_claims(findings))
    own = page.gallery(decay(findings, check) for check in _runs(findings, OWN))
    return page.render(__name__, "appendix", claims=claims, gallery=page.gallery(panels), own=own)


def on_dataset(page: Page, key: str) -> Markup:
    claims = _claims(page.findings)
    if not (checks := [check for check in _runs(page.findings, key) if check["claim"] in claims]):
        return Markup()
    return page.render(
        __name__,
        "dataset",
        decays=page.gallery(decay(page.findings, check) for check in checks),
        shares=list(_SHARES_OF_A_RUN),
        growth=[(check, _ratios_along(check)) for check in checks],
    )


def _claims(findings: Findings) -> list[str]:
    later = {claim.id for claim in SUCCESSORS}  # they stand apart from the paper's claims
    return [key for key in findings.of_kind("StationarityTheorem") if key not in later]


def _runs(findings: Findings, column: str) -> list[TheoremCheck]:
    return [check for check in findings.plotted(column) if "ladder" in check]


def _featured(findings: Findings, column: str) -> list[TheoremCheck]:
    """On the first problem, the first run of each solver with the largest minibatch.

    They are the paper's own if any of those ran.
    """
    runs, papers = _runs(findings, column), {claim.id for claim in registry.PAPER_CLAIMS}
    runs = [check for check in runs if check["claim"] in papers] or runs
    runs = [check for check in runs if check["problem"] == runs[0]["problem"]]
    sizes = [int(str(check["params"].get("batch_size", 0))) for check in runs]
    by_solver: dict[str | None, TheoremCheck] = {}
    for check, size in zip(runs, sizes, strict=True):
        if size == max(sizes):
            by_solver.setdefault(check["solver"], check)
    return list(by_solver.values())[:3]


def _ratios_along(check: TheoremCheck) -> list[float]:
    series = check["series"]
    places = np.searchsorted(
        series["n_iter"], series["n_iter"][-1] * np.array(list(_SHARES_OF_A_RUN.values()))
    )
    return np.divide(series["mean"], series["bound"])[places].tolist()
