"""One number of a text file."""

import math

from proxverify.errors import InputError


def parse_number(text: str) -> float | None:
    """None if the text is no number. Python alone would read 1_0 as 10."""
    try:
        return None if "_" in text else float(text.replace("−", "-"))
    except ValueError:
        return None


def finite(value: float, text: str, where: str) -> float:
    if not math.isfinite(value):
        raise InputError(f"{where}: {quoted(text)} is NaN or infinity")
    return value


def quoted(text: str) -> str:
    """Short, and on one line."""
    return repr(text if len(text) <= 40 else text[:40] + "…")
