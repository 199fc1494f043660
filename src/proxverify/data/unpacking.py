"""Lines of text from a file, whatever its compression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from proxverify.data import limits
from proxverify.errors import InputError

_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"BZh": bz2.open,
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
}
_WEB_PAGE = re.compile(r"<(!doctype|html|head|body|\?xml|!--|h1|title)", re.IGNORECASE)
_CHUNK = 2**16


def inspect_text(path: Path, name: str) -> None:
    """Stream through the file once, keeping nothing: is it whole, within the limits, and data?"""
    line, line_length, size, start = 1, 0, 0, ""
    try:
        with _open_text(path) as text:
            while chunk := text.read(_CHUNK):
                if not start and _WEB_PAGE.match(start := chunk.lstrip()):
                    line += chunk[: -len(start)].count("\n")
                    raise InputError(f"{name}, line {line}: this is an HTML page, not data")
                size += len(chunk)
                limits.check_size(name, size)
                line += chunk.count("\n")
                _, line_ended, tail = chunk.rpartition("\n")
                line_length = len(tail) + (0 if line_ended else line_length)
                if line_length > limits.MAX_LINE_LENGTH:
                    limit = f"{limits.MAX_LINE_LENGTH:,} characters"
                    raise InputError(f"{name}, line {line}: longer than the limit of {limit}")
    except EOFError as error:
        raise InputError(f"{name}, after line {line - 1}: the archive is truncated") from error
    except (OSError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"the archive is damaged ({error})"
        raise InputError(f"{name}, after line {line - 1}: {cause}") from error
    if not start:
        raise InputError(f"{name}, line 1: the file is empty")


def text_lines(path: Path) -> Iterator[str]:
    with _open_text(path) as text:
        yield from text


def _open_text(path: Path) -> io.TextIOWrapper:
    with path.open("rb") as file:
        magic = file.read(6)
    opener = next((o for prefix, o in _OPENERS.items() if magic.startswith(prefix)), open)
    with opener(path, "rb") as stream:
        encoding = _encoding(stream.read(4))
    # Numbers are ASCII, so bytes that do not decode are in comments or headers, or are errors.
    return io.TextIOWrapper(opener(path, "rb"), encoding, errors="replace")


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if len(head) > 1 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8-sig"
