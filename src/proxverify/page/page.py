"""What a part's section is written with."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from markupsafe import Markup

from proxverify import tolerances
from proxverify.page.findings import Findings
from proxverify.page.formatting import render
from proxverify.page.images import image
from proxverify.page.panels import Drawing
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
            tolerances=tolerances,
        )

    def gallery(
        self, panels: Iterable[Drawing], pairs: bool = False, large: bool = False
    ) -> Markup:
        """Rows of three or four figures, or of two if in `pairs` or `large`. Empty without any."""
        from proxverify.page.publishing import publish  # the summary needs no Matplotlib

        figures = [
            image("image/svg+xml", publish(panel, self._folder, large), panel.alt)
            for panel in panels
        ]
        return render("gallery", figures=figures, wide=pairs or large).strip()


def _beside(module: str, template: str) -> str:
    return "/".join([*module.split(".")[1:-1], template])
