"""Read a data file of any supported form."""

from os import PathLike
from pathlib import Path
from typing import Any

from proxverify.arrays import Floats
from proxverify.data.binary import read_binary
from proxverify.data.catalogue import CATALOGUE
from proxverify.data.delimited import read_delimited
from proxverify.data.libsvm import read_libsvm
from proxverify.errors import InputError


def load_libsvm(source: str | PathLike[str]) -> tuple[Any, Floats]:
    """CSR float64 values, as in the file, and the labels: NaN where a row has none or several.

    `source` is a path or, if no such file exists, the name of one of the paper's data sets.
    """
    path = _locate(source)
    return _with_content(*read_libsvm(path, str(source)), str(source))


def load_dataset(
    source: str | PathLike[str], label_column: str | None = None, *, name: str | None = None
) -> tuple[Any, Floats]:
    """As `load_libsvm`; .csv, .tsv, .npy and .npz are told by their ending. Errors use `name`."""
    path, name = _locate(source), name or str(source)
    endings = [e for e in map(str.lower, path.suffixes) if e not in (".gz", ".bz2", ".xz")]
    form = endings[-1] if endings else ""
    if form in (".csv", ".tsv"):
        return _with_content(*read_delimited(path, name, label_column), name)
    reader = read_binary if form in (".npy", ".npz") else read_libsvm
    return _with_content(*reader(path, name), name)


def _locate(source: str | PathLike[str]) -> Path:
    path = Path(source).expanduser()
    if path.is_file():
        return path
    if isinstance(source, str) and source in CATALOGUE:
        from proxverify.data.download import fetch

        return fetch(source, CATALOGUE[source])
    raise InputError(f"{source}: {'a folder, not a file' if path.is_dir() else 'no such file'}")


def _with_content(matrix: Any, labels: Floats, name: str) -> tuple[Any, Floats]:
    if matrix.shape[0] == 0:
        raise InputError(f"{name}, line 1: the file is empty of data")
    if not matrix.data.any():
        raise InputError(f"{name}, rows 1 to {matrix.shape[0]}: every value is zero")
    return matrix, labels
