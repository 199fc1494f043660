"""The last lines of a run: how the data was read, then the findings or what went wrong."""

import sys
import textwrap
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from proxverify.engine.internals import Internals
from proxverify.study.job import causes_in
from proxverify.study.plan import Study
from proxverify.study.records import read_record

SBATCH_LOG = "logs/sbatch.log"
_MOST_CAUSES = 10


def print_closing(
    study: Study, snakemake: Internals, folder: Path, results: Path, reports: Path, started: float
) -> None:
    """`folder` is the one that the jobs ran in, and in which the other two start."""
    if snakemake.runs_jobs() is False:
        return
    up_to_date = snakemake.outputs_up_to_date()

    def current(path: Path) -> Path | None:
        if up_to_date is not None:
            return folder / path if str(path) in up_to_date else None
        is_new = (folder / path).exists() and (folder / path).stat().st_mtime >= started
        return folder / path if is_new else None

    with suppress(BrokenPipeError):
        for line in _summary(study, results, reports, current):
            print(printable(line), flush=True)
    causes = causes_in((folder / results).glob("logs/**/*.log"), since=started)
    for cause, log in sorted(causes.items())[:_MOST_CAUSES]:
        print(f"{cause}\n  log: {_shown(Path(log))}", file=sys.stderr)
    if len(causes) > _MOST_CAUSES:
        print(f"and {len(causes) - _MOST_CAUSES} more causes in the logs", file=sys.stderr)


def _summary(
    study: Study, results: Path, reports: Path, current: Callable[[Path], Path | None]
) -> list[str]:
    lines = []
    for key, source in study.sources.items():
        record = current(results / "data" / key / "dataset.json")
        if record and (reading := _field(record, "reading")):
            lines.append(f"{source.name}: {reading}")
    record, page = current(results / "report.json"), current(reports / "index.html")
    if record and page:
        wrap = textwrap.TextWrapper(100, initial_indent="- ", subsequent_indent="  ")
        wrap.break_on_hyphens = wrap.break_long_words = False
        sentences = _field(record, "summary") or []
        lines += [line for sentence in sentences for line in wrap.wrap(sentence)]
        lines.append(f"Report: {_shown(page)}")
    return lines


def _field(record: Path, name: str) -> Any:
    with suppress(OSError, ValueError):
        return read_record(record).get(name)


def printable(line: str) -> str:
    """A file's text must not steer the terminal, nor fail in its encoding."""
    plain = "".join(c if c.isprintable() else " " for c in line)
    encoding = sys.stdout.encoding or "ascii"
    return plain.encode(encoding, "backslashreplace").decode(encoding)


def _shown(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
