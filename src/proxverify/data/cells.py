"""One cell of a text file: what it holds, and how a message shows it."""

import math
import re
import unicodedata
from collections.abc import Sequence

from proxverify.errors import InputError

TRUTH = {"true": 1.0, "false": 0.0}
WHOLE = re.compile(r"[-+]?\d+")
# Among words, "None" and "-" can be classes; among numbers they cannot.
NO_WORD = {"", "?", "NA", "N/A", "n/a", "NaN", "nan", "<NA>", "#N/A", "NULL", "null", "\\N"}
NO_WORD |= {"NaT", "-nan", "-NaN", "#NA"}
_NO_NUMBER = {*map(str.casefold, NO_WORD), "none", "missing", "-", "--", "–", ".", "n.a."}
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV\b|#{3,}(?=[,;\t]|$)|[A-Z/0]+[!?])")
_FORTRAN = re.compile(r"[-+]?[0-9]+\.?[0-9]*[dD][-+][0-9]+")
_TO_ASCII = str.maketrans("−－＋．", "--+.")
_MARKS = re.compile(r"[.,'’\u00a0\u202f\u2009](?=\d)")
_UNDECODED = re.compile("[\udc80-\udcff]+")


def parse_number(text: str) -> float | None:
    """None if the text is no number. Python alone would read 1_0 as 10."""
    try:
        return None if "_" in text else float(text if text.isascii() else text.translate(_TO_ASCII))
    except ValueError:
        return float(text.upper().replace("D", "E")) if _FORTRAN.fullmatch(text) else None


def is_numeric(cell: str) -> bool:
    """A finite number or a truth value, whichever marks it has for decimals and thousands."""
    value = parse_number(_MARKS.sub("", cell))
    return cell.casefold() in TRUTH if value is None else any(map(str.isdigit, cell))


def lacks_number(cell: str) -> bool:
    return cell.casefold() in _NO_NUMBER or bool(SPREADSHEET_ERROR.match(cell))


def finite(value: float, text: str, where: str) -> float:
    if not math.isfinite(value):
        raise InputError(f"{where}: {quoted(text)} is NaN or infinity")
    return value


def readable(text: str) -> str:
    """Bytes that are not UTF-8 are taken for Windows-1252, and accents get one spelling."""
    text = _UNDECODED.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )
    return unicodedata.normalize("NFC", text)


def folded(text: str) -> str:
    """Alike for spellings of one word: letter case and width, spaces, quotes, a full stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).strip("'").rstrip(".")


def quoted(text: str) -> str:
    """Short, on one line, and without control characters."""
    return repr(readable(text if len(text) <= 40 else text[:40] + "…"))


def listed(texts: Sequence[str]) -> str:
    return abridged([quoted(text) for text in texts])


def abridged(items: Sequence[str], most: int = 6) -> str:
    return ", ".join(items if len(items) <= most else [*items[: most - 2], "…", items[-1]])
