"""One self-contained page from the findings, the parts' sections and the executed notebooks."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup

from proxverify.page.findings import Findings, had_no_power
from proxverify.page.formatting import render
from proxverify.page.page import Page
from proxverify.parts import PARTS
from proxverify.report import summary
from proxverify.report.cells import APPENDIX, FINDINGS, LEAD, Place, places_of
from proxverify.report.families import all_families
from proxverify.report.sections import Sections, offered


class Executed(NamedTuple):
    """`part` is the name of the notebook's part, or None for a user's. `failure` names a cell."""

    path: Path
    part: str | None
    failure: str | None = None


class Block(NamedTuple):
    """A main section, or a fold of the appendix."""

    anchor: str
    title: str
    html: Markup


def assemble(
    findings: Findings,
    sections: Sections,
    notebooks: Sequence[Executed],
    provenance: dict[str, Any],
) -> Markup:
    shown = {book: places_of(book.path, APPENDIX if book.part else FINDINGS) for book in notebooks}

    def at(place: Place, *parts: str) -> Markup:
        """What the notebooks of these parts show there, or else what all do."""
        chosen = (places for book, places in shown.items() if not parts or book.part in parts)
        return Markup().join(places.get(place, "") for places in chosen)

    main, folds = [], []
    for part in PARTS:
        before, after = (
            Markup(sections[key].get(part.name, "")) for key in ("findings", "appendix")
        )
        if before:
            main.append(Block(f"part-{part.name}", part.title, before + at(FINDINGS, part.name)))
        folds.append(Block(f"appendix-{part.name}", part.title, at(APPENDIX, part.name) + after))
    for book in (book for book in notebooks if not book.part):
        main.append(_own_section(book, shown[book].get(FINDINGS, Markup())))
        folds.append(
            Block(
                f"appendix--{book.path.stem}", main[-1].title, shown[book].get(APPENDIX, Markup())
            )
        )
    folds = [block for block in folds if block.html.strip()]
    anchors = {*re.findall(r' id="([^"]+)"', "".join(block.html for block in (*main, *folds)))}
    anchors |= {block.anchor for block in (*main, *folds)}

    def place(anchor: str) -> str:
        """A part without a main section is found in the appendix."""
        folded = anchor.replace("part-", "appendix-", 1)
        known = {*anchors, *findings.claims}
        return next((found for found in (anchor, folded) if found in known), "claims")

    leads = (places[LEAD] for places in reversed(shown.values()) if places.get(LEAD, "").strip())
    return render(
        "report/templates/page",
        findings=findings,
        headlines=[h._replace(anchor=place(h.anchor)) for h in summary.headlines(findings)],
        exceptions=summary.exceptions(findings),
        powerless=any(map(had_no_power, findings.checks)),
        families=all_families(findings),
        offered_columns=[c for _, columns in offered("grid_columns", findings) for c in columns],
        lead=next(leads, Markup(sections["lead"])),
        main=main,
        folds=folds,
        on_data={
            key: Markup(html) + at(("data", findings.columns[key]))
            for key, html in sections["data"].items()
        },
        other_claims=Page(findings, "").claims(k for k in findings.claims if k not in anchors),
        notebooks=[book.path.name for book in notebooks],
        provenance=provenance,
    )


def _own_section(book: Executed, html: Markup) -> Block:
    """Under the notebook's own title, or else its name."""
    heading = re.match(r"\s*<h2>(.*?)</h2>", html)
    title = Markup(heading[1]).striptags() if heading else book.path.stem
    if not heading:
        html = Markup("<h2>{}</h2>").format(title) + html
    if book.failure:
        html += Markup('<p class="warning">This notebook stopped: {}</p>').format(book.failure)
    return Block(f"notebook--{book.path.stem}", title, html)
