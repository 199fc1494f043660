"""Matrices that NumPy and SciPy read: .npy, .npz, MATLAB, Matrix Market. Nothing is unpickled."""

import io
import math
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from scipy import sparse

from proxverify.arrays import Floats
from proxverify.data import limits
from proxverify.data.cells import WHOLE, listed, quoted
from proxverify.data.choices import LABEL_NAMES, Choices
from proxverify.data.classes import Labels, labels_from_words
from proxverify.data.formats import Form
from proxverify.data.reading import Dataset
from proxverify.data.text import text_lines
from proxverify.data.unpacking import FAULTS, open_bytes
from proxverify.errors import InputError

_TITLES = {
    "npy": "NumPy array",
    "npz": "NumPy archive",
    "matlab": "MATLAB file",
    "matrix-market": "Matrix Market file",
}
_VECTOR_NAMES = LABEL_NAMES | {"gnd"}
_DAMAGE: tuple[type[Exception], ...] = (
    *FAULTS,
    ValueError,
    KeyError,
    IndexError,
    TypeError,
    OverflowError,
)
_DAMAGE += (RuntimeError, SyntaxError, TokenError)


def read_matrix(path: Path, name: str, form: Form, choices: Choices) -> Dataset:
    title = _TITLES[form]
    try:
        with _unpacked(path, name, form) as file:
            stored = _LOADERS[form](file, name)
            if isinstance(stored, dict):
                return _from_variables(stored, name, title, choices)
            return _choose_columns(_as_csr(stored, name), name, title, choices)
    except InputError:
        raise
    except _DAMAGE as error:
        # The libraries' messages can contain the raw bytes that they failed on.
        detail = str(error).splitlines()[0] if form == "matrix-market" and str(error) else ""
        cause = f"this {title} is truncated, damaged or not a matrix of numbers"
        raise InputError(f"{name}: {cause}" + (detail and f" ({detail})")) from error


@contextmanager
def _unpacked(path: Path, name: str, form: Form) -> Iterator[Path]:
    """A plain file, since the libraries map it or go by its ending."""
    with open_bytes(path, name) as stream, tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "data")
        if form == "matrix-market":
            with copy.open("w", encoding="ascii", errors="replace") as text:
                text.writelines(text_lines(path, name))
        elif isinstance(stream, io.BufferedReader):
            copy = path
        else:
            with copy.open("wb") as file:
                while chunk := stream.read(2**20):
                    limits.check_size(name, file.tell() + len(chunk))
                    file.write(chunk)
        yield copy


def _load_npz(file: Path, name: str) -> Any:
    with zipfile.ZipFile(file) as archive:
        limits.check_size(name, sum(member.file_size for member in archive.infolist()))
        if "format.npy" in archive.namelist():
            return sparse.load_npz(file)
    with np.load(file) as arrays:
        return {key: array for key, array in arrays.items() if isinstance(array, np.ndarray)}


def _load_matlab(file: Path, name: str) -> Any:
    from scipy.io import matlab

    try:
        for _, shape, kind in matlab.whosmat(file, appendmat=False):
            limits.check_size(name, 0 if kind == "sparse" else 8 * math.prod(shape))
        variables = matlab.loadmat(file, appendmat=False)
    except matlab.MatReadError as error:
        raise ValueError from error
    return {key: value for key, value in variables.items() if not key.startswith("__")}


def _load_matrix_market(file: Path, name: str) -> Any:
    from scipy.io import mminfo, mmread

    n, d, entries, *_ = mminfo(file)
    limits.check_shape(name, n, d)
    limits.check_size(name, 8 * entries)
    with file.open() as lines:  # SciPy would stop at the comma of 2,5 and go on with 2
        for number, line in enumerate(lines, start=1):
            if "," in line and not line.startswith("%"):
                raise InputError(f"{name}, line {number}: Matrix Market numbers have no commas")
    return mmread(file)


_LOADERS = {
    "npy": lambda file, name: np.load(file, mmap_mode="r"),
    "npz": _load_npz,
    "matlab": _load_matlab,
    "matrix-market": _load_matrix_market,
}


def _as_csr(stored: Any, name: str) -> Any:
    if stored.ndim != 2 or stored.dtype.kind not in "biuf":
        found = f"{stored.dtype} of shape {stored.shape}"
        raise InputError(f"{name}: expected a 2-D matrix of real numbers, found {found}")
    limits.check_shape(name, *stored.shape)
    limits.check_size(name, 8 * stored.size)
    if hasattr(stored, "check_format"):
        stored.check_format(full_check=True)
    matrix = sparse.csr_matrix(stored.astype(np.float64))
    matrix.sum_duplicates()
    return matrix


def _choose_columns(matrix: Any, name: str, title: str, choices: Choices) -> Dataset:
    if not WHOLE.fullmatch(choices.label or ""):
        choices = replace(choices, label_column=None)  # a name is meant for a study's tables
    n, d = matrix.shape
    label, features, ignored = choices.locate(None, d, name)
    found = Dataset(matrix, np.full(n, math.nan), title)
    if label is not None or features is not None or ignored:
        if features is None:
            features = sorted(set(range(d)) - {label, *ignored})
        found.matrix, found.feature_columns = matrix[:, features], [k + 1 for k in features]
        found.left_out = [(k + 1, "as chosen") for k in sorted(set(range(d)) - {label, *features})]
    if label is not None:
        found.labels, found.label_column = matrix[:, label].toarray().ravel(), label + 1
    if (bad := np.flatnonzero(~np.isfinite(found.matrix.data))).size:
        row = np.searchsorted(found.matrix.indptr, bad[0], side="right")
        raise InputError(f"{name}, row {row}: a value is NaN or infinity")
    return found


def _from_variables(variables: dict[str, Any], name: str, title: str, choices: Choices) -> Dataset:
    """One variable is the matrix, and one of the same length may hold the labels."""
    wanted = [str(column) for column in choices.feature_columns or ()]
    if len(wanted) == 1 and wanted[0] in variables:
        matrices, choices = wanted, replace(choices, feature_columns=None)
    else:
        numeric = [k for k, v in variables.items() if v.ndim == 2 and v.dtype.kind in "biuf"]
        matrices = [key for key in numeric if min(variables[key].shape) > 1] or numeric
    if len(matrices) != 1:
        advice = (
            "set feature_columns to the name of one" if matrices else "save one as a 2-D variable"
        )
        found = f"{len(matrices) or 'no'} matrices of real numbers among {listed(list(variables))}"
        raise InputError(f"{name}: this {title} has {found}; {advice}")
    stored, notes = variables[matrices[0]], [f"features from variable {quoted(matrices[0])}"]
    vectors = {
        key: value
        for key, value in variables.items()
        if key != matrices[0] and math.prod(value.shape) == max(value.shape, default=0) > 1
    }
    label = _label_variable(vectors, stored.shape, name, choices)
    if label is not None:
        labels, choices = _as_labels(vectors[label]), replace(choices, label_column=None)
        if labels.values.size not in stored.shape:
            sizes = f"{labels.values.size} labels, but the matrix has shape {stored.shape}"
            raise InputError(f"{name}: variable {quoted(label)} has {sizes}")
        if labels.values.size != stored.shape[0]:
            stored, notes = stored.T, [f"{notes[0]}, transposed to match the labels"]
    dataset = _choose_columns(_as_csr(stored, name), name, title, choices)
    dataset.notes = notes
    if label is not None:
        dataset.labels, dataset.class_names, dataset.label_column = *labels[:2], label
        dataset.notes += labels.notes
    if unused := [key for key in variables if key not in (label, matrices[0])]:
        dataset.notes.append(f"variables left out: {listed(unused)}")
    return dataset


def _label_variable(
    vectors: dict[str, Any], shape: tuple[int, ...], name: str, choices: Choices
) -> str | None:
    if choices.label in vectors:
        return choices.label
    if choices.label_column is False or WHOLE.fullmatch(choices.label or ""):
        return None
    named = [key for key in vectors if key.casefold() in _VECTOR_NAMES]
    candidates = named or [key for key, value in vectors.items() if max(value.shape) == shape[0]]
    if len(candidates) > 1:
        advice = "set label_column to one of them, or to false for none"
        raise InputError(f"{name}: {listed(candidates)} could each hold the labels; {advice}")
    return candidates[0] if candidates else None


def _as_labels(stored: Any) -> Labels:
    vector: Floats = (stored.toarray() if sparse.issparse(stored) else stored).ravel()
    if vector.dtype.kind in "biuf":
        return Labels(vector.astype(np.float64), None, [])
    # MATLAB's cell arrays wrap each name in an array of its own.
    return labels_from_words(["".join(np.ravel(cell).astype(str)).strip() for cell in vector])
