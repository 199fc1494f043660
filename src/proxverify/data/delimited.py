"""CSV and TSV: an optional title and header, and an optional column of labels."""

import csv
import math
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from proxverify.arrays import Floats
from proxverify.data.numbers import finite, parse_number, quoted
from proxverify.data.unpacking import inspect_text, text_lines
from proxverify.errors import InputError

Record = tuple[int, list[str]]  # line number, cells

_LINES_TO_SNIFF = 30
_DELIMITERS = ";\t|,"  # the comma last: beside any other it is a decimal mark
_COMMENT = re.compile(
    r"\s*#(?!N/A|NV\b|#{3,}[,;\t]|[A-Z/0]+[!?])"
)  # but not a spreadsheet's #DIV/0!
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def read_delimited(path: Path, name: str, label_column: str | None) -> tuple[Any, Floats]:
    """Without `label_column`, a column named "label" holds the labels, if there is one."""
    inspect_text(path, name)
    wanted = (label_column or "label").strip().casefold()
    records = _records(_content(path, wanted), name, _delimiter(_content(path, wanted)))
    opening = list(islice(records, _LINES_TO_SNIFF))
    header, first = _find_header(opening, wanted)
    if first == len(opening):
        raise InputError(f"{name}, line {opening[-1][0] if opening else 1}: no row of numbers")
    names = [cell.casefold() for cell in header[1]] if header else []
    if header and "" in names:
        cause = f"column {names.index('') + 1} has no name; remove it if it numbers the rows"
        raise InputError(f"{name}, line {header[0]}: {cause}")
    if names.count(wanted) > 1 or (label_column and wanted not in names):
        cause = f"the header needs exactly one column named {quoted(label_column or wanted)}"
        raise InputError(f"{name}, line {(header or opening[0])[0]}: {cause}")
    label_at = names.index(wanted) if wanted in names else None
    width = len(names) or len(opening[first][1])

    numbers, labels = _Numbers(), []
    values, indices, indptr = array("d"), array("q"), array("q", [0])
    for line, cells in chain(opening[first:], records):
        where = f"{name}, line {line}"
        if not width - (label_at == width - 1) <= len(cells) <= width:
            raise InputError(f"{where}: {len(cells)} values where {width} are expected")
        if label_at is not None:
            labels.append(cells.pop(label_at) if label_at < len(cells) else "")
        for column, cell in enumerate(cells):
            if value := numbers.read(cell, where):
                indices.append(column)
                values.append(value)
        indptr.append(len(values))
    shape = (len(indptr) - 1, width - (label_at is not None))
    matrix = csr_matrix((np.array(values), np.array(indices), np.array(indptr)), shape=shape)
    return matrix, _encode(labels) if labels else np.full(shape[0], math.nan)


class _Numbers:
    """Reads decimal points or decimal commas, but not both: 1.234 beside 0,5 is ambiguous."""

    def __init__(self) -> None:
        self._mark = ""

    def read(self, cell: str, where: str) -> float:
        value = _number(cell)
        if value is None:
            advice = "; name a column of labels with label_column" if cell[:1].isalpha() else ""
            cause = f"{quoted(cell)} is not a number{advice}" if cell else "a value is missing"
            raise InputError(f"{where}: {cause}")
        mark = "," if "," in cell else "." if "." in cell else self._mark
        if self._mark and mark != self._mark:
            raise InputError(f"{where}: {quoted(cell)} mixes decimal points and decimal commas")
        self._mark = mark
        return finite(value, cell, where)


def _number(cell: str) -> float | None:
    return parse_number(cell.replace(",", "."))


def _content(path: Path, label_name: str) -> Iterator[str]:
    """Comment lines become blank, so that the rest keep their numbers."""
    for number, line in enumerate(text_lines(path)):
        if _COMMENT.match(line):
            text = line.lstrip().removeprefix("#")
            names = [name.strip() for name in re.split(f"[{_DELIMITERS}]", text.casefold())]
            # numpy.savetxt writes its header as a comment; the labels must not pass for data.
            yield text if number == 0 and len(names) > 1 and label_name in names else "\n"
        else:
            yield line


def _delimiter(content: Iterator[str]) -> str:
    """Judged on the last line sniffed, which is past any title."""
    lines = list(islice(filter(str.strip, content), _LINES_TO_SNIFF))
    last = re.sub(r'"[^"]*"', "cell", lines[-1].strip(" \n")) if lines else ""
    return next((mark for mark in _DELIMITERS if mark in last.strip("\t")), ",")


def _records(content: Iterator[str], name: str, delimiter: str) -> Iterator[Record]:
    reader = csv.reader(content, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip().lstrip("\ufeff") for cell in row]
            while cells and not cells[-1]:  # spreadsheets pad rows with empty cells
                cells.pop()
            if delimiter == ",":
                _refuse_thousands(cells, f"{name}, line {reader.line_num}")
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}") from error


def _refuse_thousands(cells: list[str], where: str) -> None:
    for cell in cells:
        if "," in cell and _COULD_BE_THOUSANDS.fullmatch(cell):
            raise InputError(f"{where}: the comma in {quoted(cell)} could mark thousands")


def _find_header(opening: list[Record], label_name: str) -> tuple[Record | None, int]:
    """The header, if any, and the position of the first row of data."""
    width = len(opening[-1][1]) if opening else 0
    first = 0
    for position, (_, cells) in enumerate(opening):
        numeric = [_number(cell) is not None for cell in cells]
        has_label = label_name in map(str.casefold, cells)
        if len(cells) >= width and (has_label or not any(numeric)):
            return opening[position], position + 1
        if numeric[0] or len(cells) >= width:
            break
        if not any(numeric) and first == position:
            first += 1  # a title; one that holds a number is passed only if a header follows
    return None, first


def _encode(labels: list[str]) -> Floats:
    """Numbers as they are; names by their sorted position; an empty cell as NaN."""
    codes: dict[str, float | None] = {text: _number(text) for text in sorted(set(labels) - {""})}
    if None in codes.values():
        codes = {text: position for position, text in enumerate(codes)}
    return np.array([codes.get(text, math.nan) for text in labels], dtype=np.float64)
