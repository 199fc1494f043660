"""The notebooks that a study runs: those of its parts, and the user's own."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from proxverify.errors import InputError, looked_for
from proxverify.parts import PARTS
from proxverify.parts.protocol import Part
from proxverify.study.bundle import BUNDLE
from proxverify.study.datasets import OVERVIEW

_SETS_STUDY = re.compile(r"""^study\s*=\s*(?:[\w.]+\(\s*)?[rf]?["']""", re.MULTILINE)


class Notebook(NamedTuple):
    """`part` is the name of the part that it belongs to, or None for a user's."""

    path: str
    part: str | None = None


def resolve_notebooks(parts: Iterable[Part], own: Iterable[str]) -> dict[str, Notebook]:
    """By the name of the executed copy, which is safe in paths and commands."""
    notebooks = {
        part.notebook: Notebook(str(BUNDLE / "notebooks" / f"{part.notebook}.ipynb"), part.name)
        for part in parts
        if part.notebook
    }
    for text in own:
        path = Path(text).expanduser()
        if fault := _fault(path):
            raise InputError(f"config: extra_notebooks: {text!r} {fault}")
        name = re.sub(r"[^A-Za-z0-9_]+", "-", path.stem).strip("-")[:60] or "notebook"
        while name in (OVERVIEW, *notebooks, *(part.notebook for part in PARTS)):
            name = f"own-{name}"
        notebooks[name] = Notebook(str(path))
    return notebooks


def _fault(path: Path) -> str | None:
    """Found before any job, as the notebook runs last."""
    try:
        notebook: Any = json.loads(path.read_text(encoding="utf-8-sig"))
        language = notebook.get("metadata", {}).get("kernelspec", {}).get("language", "python")
        code = {
            number: ("".join(cell["source"]), cell.get("metadata", {}).get("tags", []))
            for number, cell in enumerate(notebook["cells"], start=1)
            if cell["cell_type"] == "code"
        }
    except OSError as error:
        return f"cannot be read: {error.strerror}{looked_for(path)}"
    except (AttributeError, KeyError, TypeError, ValueError):
        return "is not a Jupyter notebook of format 4"
    if language.lower() != "python":
        return f"is in {language}, and only Python notebooks are run"
    given_after = next((number for number, (_, tags) in code.items() if "parameters" in tags), 0)
    for number, (source, _) in code.items():
        if number > given_after and _SETS_STUDY.search(source):
            return (
                f"sets `study` in cell {number}, and so would show another study than this one. "
                "Put that line in a cell of its own, and give that cell the tag `parameters`."
            )
    return None
