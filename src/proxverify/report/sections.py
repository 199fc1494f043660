"""What the notebooks show. Each method returns HTML, and saves its figures beside the report."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from markupsafe import Markup

from proxverify.checks.complexity import EXPONENT_MARGIN
from proxverify.checks.verdicts import Check
from proxverify.report import figures, summary
from proxverify.report.findings import Findings
from proxverify.report.formatting import render
from proxverify.report.panels import Panel, publish

_OWN_SECTIONS = ("section-6", "lemma-", "corollary-", "table-")


class Sections:
    def __init__(self, findings: str, figures: str) -> None:
        self.findings, self._folder = Findings.load(findings), Path(figures)

    def method(self) -> Markup:
        return self._render("method")

    def theorems(self) -> Markup:
        """With Section 5's extension and the user's own claims."""
        keys = [key for key in self.findings.claims if not key.startswith(_OWN_SECTIONS)]
        return self._claims(keys)

    def claims(self, *prefixes: str) -> Markup:
        return self._claims(claim["id"] for claim in self.findings.family(*prefixes))

    def generated_runs(self) -> Markup:
        """Non-uniform sampling beside uniform, and the PL stages on least squares."""
        checks = _plotted(self.findings.select(column="generated"))
        unequal = [check for check in checks if check["problem"] == "unequal-norms"]
        panels = [
            figures.sampling(self.findings, weighted, uniform)
            for weighted in unequal
            for uniform in unequal
            if weighted["claim"].startswith("section-5")
            and uniform["claim"].startswith("theorem")
            and weighted["solver"] == uniform["solver"]
        ]
        panels += self._contractions(checks)
        return self._render("generated", gallery=self._gallery(panels) if panels else "")

    def comparison(self) -> Markup:
        keys = self.findings.record["comparisons"]
        panels = [
            f(self.findings, k) for k in keys for f in (figures.suboptimality, figures.sensitivity)
        ]
        return self._render("comparison", gallery=self._gallery(panels, pairs=True))

    def controls(self) -> Markup:
        drawn = [c for c in self.findings.controls if "series" in c and "series" in c["twin"]]
        gallery = self._gallery(figures.control(self.findings, control) for control in drawn)
        return self._render("controls", gallery=gallery)

    def calibration(self) -> Markup:
        return self._render("calibration")

    def tightness(self) -> Markup:
        return self._render("tightness", checks=[c for c in self.findings.checks if "closest" in c])

    def complexity(self) -> Markup:
        panels = []
        if "complexity" in self.findings.record:
            panels = [figures.cost(self.findings, v, under_pl=False) for v in ("n", "epsilon")]
            panels += [
                figures.cost(self.findings, v, under_pl=True) for v in ("n", "epsilon", "kappa")
            ]
        return self._render("complexity", gallery=self._gallery(panels), margin=EXPONENT_MARGIN)

    def errata(self) -> Markup:
        return self._render("errata")

    def dataset(self, key: str) -> Markup:
        checks = self.findings.select(column=key)
        return self._render("dataset", data=self.findings.datasets[key], checks=_plotted(checks))

    def bounds(self, key: str) -> Markup:
        """Every ratio on one data set, and its PL stages."""
        checks, by_problem = _plotted(self.findings.select(column=key)), defaultdict(list)
        for check in checks:
            if "ladder" in check:
                by_problem[check["problem"]].append(check)
        panels = [figures.ratios(self.findings, group) for group in by_problem.values()]
        return self._gallery([*panels, *self._contractions(checks)])

    def decays(self, key: str) -> Markup:
        checks = [c for c in _plotted(self.findings.select(column=key)) if "ladder" in c]
        panels = [figures.decay(self.findings, check) for check in checks]
        return self._gallery(panels, folded=f"‖G‖² along each run ({len(panels)} figures)")

    def _contractions(self, checks: list[Check]) -> list[Panel]:
        groups = defaultdict(list)
        for check in checks:
            if "stages" in check:
                groups[check["claim"], check["problem"]].append(check)
        return [figures.contraction(self.findings, group) for group in groups.values()]

    def _claims(self, keys: Iterable[str]) -> Markup:
        readings = {key: summary.reading(self.findings, key) for key in keys}
        return self._render("claims", readings=readings)

    def _gallery(self, panels: Iterable[Panel], pairs: bool = False, folded: str = "") -> Markup:
        images = [publish(panel, self._folder) for panel in panels]
        return render("gallery", images=images, pairs=pairs, folded=folded)

    def _render(self, template: str, **context: Any) -> Markup:
        return render(template, findings=self.findings, **context)


def _plotted(checks: list[Check]) -> list[Check]:
    return [check for check in checks if "series" in check]
