"""Names of classes as numbers, and which numbers are classes."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from proxverify.arrays import Floats
from proxverify.data.cells import NO_WORD, abridged, folded, quoted, readable

# Undecoded bytes in a row may be an Asian code page, in which Windows-1252's cases mean nothing.
_MULTIBYTE = re.compile("[\udc80-\udcff]{2}")
_FEW_CLASSES = 10


class Labels(NamedTuple):
    values: Floats
    class_names: list[str] | None
    notes: list[str]


def class_key(cell: str) -> str:
    return folded(cell if _MULTIBYTE.search(cell) else readable(cell))


def are_measurements(values: Floats) -> bool:
    """Whether sorted distinct labels are a quantity. Many classes are numbered from 0 or 1."""
    if (values != np.round(values)).any():
        return values.size > 2
    numbered = values.size > 0 and values[0] >= -1 and values[-1] <= 1.1 * values.size
    return values.size > _FEW_CLASSES and not numbered


def labels_from_words(cells: list[str]) -> Labels:
    spellings: defaultdict[str, list[str]] = defaultdict(list)
    for cell in dict.fromkeys(cells):
        if cell not in NO_WORD:
            spellings[class_key(cell)].append(cell)
    merged = [" = ".join(map(quoted, alike)) for alike in spellings.values() if len(alike) > 1]
    # Where case varies within a class, it must not decide the order of the classes.
    order = sorted(spellings, key=lambda key: key if merged else readable(spellings[key][0]))
    codes = {cell: code for code, key in enumerate(order) for cell in spellings[key]}
    return Labels(
        np.array([codes.get(cell, math.nan) for cell in cells], dtype=np.float64),
        [readable(spellings[key][0]) for key in order],
        [f"taken as one class: {abridged(merged)}"] if merged else [],
    )
