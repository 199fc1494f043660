"""Download, read and normalize one data set."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from proxverify.data.builtin import write_builtin
from proxverify.data.catalogue import Entry
from proxverify.data.download import fetch
from proxverify.data.loading import load_dataset
from proxverify.data.normalization import normalize, two_groups
from proxverify.data.prepared import Prepared
from proxverify.data.rows import Rows
from proxverify.errors import InputError
from proxverify.study.datasets import file_digest
from proxverify.study.records import read_record


def download(name: str, path: str, checksum: str | None, file: str, **route: Any) -> dict[str, Any]:
    """The output is a copy: Snakemake deletes outputs before it reruns, and the cache must stay."""
    shutil.copyfile(fetch(name, Entry(path, checksum=checksum), **route), file)
    return {}


def normalize_source(
    source: dict[str, Any],
    label_column: str | None,
    arrays: str,
    downloaded: str | None = None,
    download_record: str | None = None,
) -> dict[str, Any]:
    name = source["name"]
    with tempfile.TemporaryDirectory() as scratch:
        file = downloaded or source["path"]
        if file is None:
            write_builtin(name, file := Path(scratch, name))
        matrix, labels = load_dataset(file, label_column, name=name)
        digest = file_digest(file)
    if downloaded:
        _refuse_another_shape(name, source["entry"], matrix.shape)
    matrix.eliminate_zeros()
    rows, signs = Rows.of(normalize(matrix)), two_groups(labels)
    Prepared(rows, signs).save(arrays)
    return {
        "key": source["key"],
        "n": rows.n,
        "d": rows.d,
        "sha256": digest,
        "nonzeros": rows.nonzeros,
        "zero_rows": int(np.sum(np.diff(rows.indptr) == 0)),
        "non_negative": rows.non_negative,
        "has_labels": signs is not None,
        "upstream": {
            "download": [read_record(download_record)["usage"]] if download_record else []
        },
    }


def _refuse_another_shape(name: str, entry: dict[str, Any], shape: tuple[int, int]) -> None:
    for key, found in zip("nd", shape, strict=True):
        if entry[key] not in (None, found):
            raise InputError(
                f"{name}: expected {key} = {entry[key]} but the file has {key} = {found}. If you "
                f"trust it, put `catalogue: {{{name}: {{{key}: {found}}}}}` in a config file."
            )
