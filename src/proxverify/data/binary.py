"""NumPy .npy and SciPy .npz matrices. They carry no labels, and are never unpickled."""

import math
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from proxverify.arrays import Floats
from proxverify.data import limits
from proxverify.data.unpacking import inspect_text
from proxverify.errors import InputError


def read_binary(path: Path, name: str) -> tuple[Any, Floats]:
    with path.open("rb") as file:
        magic = file.read(6)
    if not magic.startswith((b"PK", b"\x93NUMPY")):
        inspect_text(path, name)  # names an empty file or a web page
        raise InputError(f"{name}: neither a NumPy array nor a SciPy sparse matrix")
    try:
        stored = _open_npz(path, name) if magic.startswith(b"PK") else np.load(path, mmap_mode="r")
        if stored.ndim != 2 or stored.dtype.kind not in "biuf":
            found = f"{stored.dtype} of shape {stored.shape}"
            raise InputError(f"{name}: expected a 2-D matrix of real numbers, found {found}")
        limits.check_shape(name, *stored.shape)
        limits.check_size(name, 8 * stored.size)
        if hasattr(stored, "check_format"):
            stored.check_format(full_check=True)
        matrix = sparse.csr_matrix(stored.astype(np.float64))
    except InputError:
        raise
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        cause = str(error).replace(str(path), name)
        raise InputError(f"{name}: truncated, damaged or not a matrix ({cause})") from error
    if (bad := np.flatnonzero(~np.isfinite(matrix.data))).size:
        row = np.searchsorted(matrix.indptr, bad[0], side="right")
        raise InputError(f"{name}, row {row}: a value is NaN or infinity")
    matrix.sum_duplicates()
    return matrix, np.full(matrix.shape[0], math.nan)


def _open_npz(path: Path, name: str) -> Any:
    with zipfile.ZipFile(path) as archive:
        limits.check_size(name, sum(member.file_size for member in archive.infolist()))
        if "format.npy" not in archive.namelist():
            raise InputError(f"{name}: not written by scipy.sparse.save_npz; use .npy for an array")
    return sparse.load_npz(path)
