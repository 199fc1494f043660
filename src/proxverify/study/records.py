"""The JSON files that jobs leave for each other."""

import json
import math
import os
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict

from proxverify.errors import InputError

FORMAT = 1


class Usage(TypedDict):
    """What a job cost; every record has it."""

    seconds: float
    peak_mb: float


def write_record(path: str | Path, record: Mapping[str, Any], *, public: bool = False) -> None:
    """A public file is indented, and is strict JSON: NaN and infinity become null."""
    content = {"format": FORMAT, **record}
    if public:
        text = json.dumps(_finite(content), indent=1, ensure_ascii=False, allow_nan=False)
    else:
        text = json.dumps(content)
    write_whole(path, f"{text}\n".encode("utf-8", "replace"))


def write_whole(path: str | Path, content: bytes) -> None:
    """No reader sees a part of the file, and a failed write leaves nothing behind."""
    partial = Path(f"{path}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read_record(path: str | Path) -> dict[str, Any]:
    record = json.loads(Path(path).read_text(encoding="utf-8"))
    record.pop("checksums", None)
    if (found := record.pop("format", None)) != FORMAT:
        raise InputError(f"{path}: has format {found}, but this release reads format {FORMAT}")
    return record


def checksum(file: Path) -> int:
    value = 0
    with file.open("rb") as stream:
        while chunk := stream.read(2**20):
            value = zlib.crc32(chunk, value)
    return value


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
