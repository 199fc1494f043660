"""Run the notebooks, and write the page."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from proxverify.study.bundle import BUNDLE
from proxverify.study.config import Config, default_config
from proxverify.study.records import read_record


def run_notebook(
    scope: str, findings: str, template: str, notebook: str, figures: str
) -> dict[str, Any]:
    from proxverify.report.notebooks import execute

    Path(figures).mkdir(parents=True, exist_ok=True)
    execute(template, notebook, {"findings": findings, "figures": figures, "scope": scope})
    return {}


def write_page(
    config: Config,
    findings: str,
    notebooks: Sequence[str],
    notebook_records: Sequence[str],
    page: str,
) -> dict[str, Any]:
    from proxverify.page.findings import Findings
    from proxverify.report.page import assemble
    from proxverify.report.provenance import describe
    from proxverify.report.summary import plain_summary

    found = json.loads(Path(findings).read_text(encoding="utf-8"))
    costs = found["costs"] | {"verdicts": [found["usage"]]}
    costs["notebook"] = [read_record(path)["usage"] for path in notebook_records]
    provenance = describe(config, default_config(), costs, BUNDLE)
    html = assemble(Findings(found), notebooks, provenance)
    Path(page).write_text(html, encoding="utf-8", errors="replace")
    return {"summary": plain_summary(Findings(found))}
