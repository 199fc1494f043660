"""What a part's section is written with."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from markupsafe import Markup

from proxverify.checks.diagnostics import replay
from proxverify.page.findings import Findings
from proxverify.page.formatting import render
from proxverify.page.panels import Drawing
from proxverify.page.power import Power
from proxverify.page.readings import reading


class Page:
    """Each method returns HTML. Figures are also saved into the folder `figures`."""

    def __init__(self, findings: Findings, figures: str | Path) -> None:
        self.findings, self._folder = findings, Path(figures)

    def render(self, module: str, template: str = "section", **context: Any) -> Markup:
        """The template that lies beside `module`."""
        return render(_beside(module, template), findings=self.findings, **context)

    def claims(self, keys: Iterable[str], columns_of: str | None = None) -> Markup:
        """Statements and tables of checks; columns.jinja beside `columns_of` fills their cells."""
        columns = _beside(columns_of, "columns") if columns_of else "columns"
        readings = {key: reading(self.findings, key) for key in keys}
        return render(
            "claims",
            findings=self.findings,
            readings=readings,
            columns_template=f"{columns}.jinja",
            replay_limit=replay.TOLERANCE,
        )

    def power(self, keys: Iterable[str]) -> Markup:
        """For these theorems, a table of what tells a right solver from a wrong one."""
        rows = {key: power for key in keys if (power := Power.of(self.findings, [key])).checks}
        return render("power", findings=self.findings, rows=rows, all=Power.of(self.findings, rows))

    def gallery(
        self,
        panels: Iterable[Drawing],
        pairs: bool = False,
        folded: str = "",
        large: bool = False,
    ) -> Markup:
        """Rows of three or four figures, or of two if in `pairs` or `large`. Empty without any."""
        from proxverify.page.publishing import publish  # the summary needs no Matplotlib

        images = [publish(panel, self._folder, large) for panel in panels]
        across = 2 if pairs or large else 4 if len(images) in (4, 7, 8) else 3
        return render("gallery", images=images, across=across, folded=folded).strip()


def _beside(module: str, template: str) -> str:
    return "/".join([*module.split(".")[1:-1], template])
