"""LIBSVM text: scikit-learn's reader first, and a lenient one that can name a line."""

import io
import math
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.datasets import load_svmlight_file

from proxverify.arrays import Floats
from proxverify.data import limits
from proxverify.data.numbers import finite, parse_number, quoted
from proxverify.data.unpacking import inspect_text, text_lines
from proxverify.errors import InputError


def read_libsvm(path: Path, name: str) -> tuple[Any, Floats]:
    """Indices count from 0 if a 0 occurs, else from 1. A row without exactly one label gets NaN."""
    inspect_text(path, name)
    try:
        matrix, labels = load_svmlight_file(_PlainLines(path), zero_based="auto")
    except (ValueError, OverflowError):
        return _read_leniently(path, name)
    finite_throughout = np.isfinite(matrix.data).all() and np.isfinite(labels).all()
    if finite_throughout and matrix.shape[1] <= limits.MAX_COLUMNS:
        return csr_matrix(matrix), labels
    return _read_leniently(path, name)  # to find the line at fault


def _uncommented(path: Path) -> Iterator[str]:
    return (line.partition("#")[0] for line in text_lines(path))


class _PlainLines(io.RawIOBase):
    """ASCII lines for scikit-learn, which asks for a file and only iterates over it."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def __iter__(self) -> Iterator[bytes]:
        for line in _uncommented(self._path):
            if "_" in line:
                raise ValueError("scikit-learn would read 1_0 as 10")
            yield line.encode("ascii")


def _read_leniently(path: Path, name: str) -> tuple[Any, Floats]:
    labels, values, indices, indptr = array("d"), array("d"), array("q"), array("q", [0])
    for number, line in enumerate(_uncommented(path), start=1):
        if tokens := line.replace("\ufeff", " ").split():
            label, row = _parse_row(tokens, f"{name}, line {number}")
            labels.append(label)
            indices.extend(row)
            values.extend(row.values())
            indptr.append(len(values))
    columns = np.array(indices)
    if columns.size and columns.min() > 0:
        columns -= 1
    shape = (len(labels), int(columns.max(initial=0)) + 1)
    matrix = csr_matrix((np.array(values), columns, np.array(indptr)), shape=shape)
    matrix.sort_indices()
    return matrix, np.array(labels)


def _parse_row(tokens: list[str], where: str) -> tuple[float, dict[int, float]]:
    first_pair = next((k for k, token in enumerate(tokens) if ":" in token), len(tokens))
    labels = []
    for text in " ".join(tokens[:first_pair]).replace(",", " ").split():
        if (label := parse_number(text)) is None:
            raise InputError(f"{where}: {quoted(text)} is neither a label nor an index:value pair")
        labels.append(finite(label, text, where))
    if first_pair == len(tokens) > 1 and not tokens[-2].endswith(","):
        raise InputError(f"{where}: malformed pair {quoted(tokens[1])}, expected index:value")
    row: dict[int, float] = {}
    for token in tokens[first_pair:]:
        key, _, text = token.partition(":")
        if key == "qid":
            continue
        value = parse_number(text)
        if value is None or not (key.isascii() and key.isdigit() and len(key) < 100):
            raise InputError(f"{where}: malformed pair {quoted(token)}, expected index:value")
        index = int(key)
        limits.check_shape(where, 1, index)
        if index in row:
            raise InputError(f"{where}: index {index} is repeated")
        row[index] = finite(value, token, where)
    return (labels[0] if len(labels) == 1 else math.nan), row
