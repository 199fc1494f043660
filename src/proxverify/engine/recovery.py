"""Before a run: keep out a second one, and discard what a power cut or a full disk damaged."""

import fcntl
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from proxverify.engine.arguments import OWN_FOLDER
from proxverify.engine.internals import metadata_files
from proxverify.study.records import checksum, files_in

_LAST_BYTES = {".html": b"</html>", ".svg": b"</svg>", ".pdf": b"%%EOF"}


def take_lock(results: Path) -> bool:
    """False while another process has it. It lasts as long as this one, however that ends."""
    try:
        fcntl.lockf(_lock_file(results.resolve()), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # on a file system without locks, Snakemake's own must do
        return not isinstance(error, BlockingIOError)
    return True


@cache
def _lock_file(results: Path) -> int:
    OWN_FOLDER.mkdir(parents=True, exist_ok=True)
    name = hashlib.sha256(os.fsencode(results)).hexdigest()[:16]
    return os.open(OWN_FOLDER / f"{name}.lock", os.O_WRONLY | os.O_CREAT, 0o666)


def discard_damaged_results(findings: Path, reports: Path) -> None:
    """Remove the record of each job with a damaged file, so that Snakemake runs it again."""
    damaged = dict(_damaged(findings.parent, reports))
    for file, record in damaged.items():
        print(f"proxverify: {file} is damaged, and will be made again", file=sys.stderr)
        # Without the findings, every file of the report is made again.
        for stale in (record, findings):
            with suppress(OSError):
                stale.unlink()


def _damaged(results: Path, reports: Path) -> Iterator[tuple[Path | str, Path]]:
    """Each damaged file, and the record to remove for it."""
    for output, metadata in metadata_files():
        # Snakemake would pass over it, and then miss a change of the job's settings.
        if any(map(output.is_relative_to, (results, reports))) and _parsed(metadata) is None:
            with suppress(OSError):
                metadata.unlink()
                record = output if output.is_relative_to(results) else metadata
                yield f"Snakemake's note on {output}", record
    for record in results.rglob("*.json"):
        if (content := _parsed(record)) is None:
            yield record, record
            continue
        for name, expected in content.get("checksums", {}).items():
            output = Path(os.path.normpath(record.parent / name))
            if not output.exists() or checksum(output) == expected:
                continue
            # A user may edit a file of the report, such as a notebook.
            if output.is_relative_to(results) or not all(map(_is_whole, files_in(output))):
                yield output, record


def _parsed(file: Path) -> dict[str, Any] | None:
    """None if it is damaged, and empty if it cannot be read at all."""
    try:
        content = json.loads(file.read_bytes())
    except OSError:
        return {}
    except ValueError:
        return None
    return content if isinstance(content, dict) else {}


def _is_whole(file: Path) -> bool:
    """Neither cut short nor filled with zeros."""
    if file.suffix in (".json", ".ipynb"):
        return _parsed(file) is not None
    content = file.read_bytes()
    if file.suffix == ".csv" and not content.endswith(b"\n"):
        return False
    ending = _LAST_BYTES.get(file.suffix, b"")
    return bool(content) and content.rstrip().endswith(ending) and bytes(512) not in content
