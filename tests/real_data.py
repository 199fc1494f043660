"""The bundled and the real data sets, prepared as a study does it."""

import os
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import proxverify as pv
from proxverify.data.builtin import write_builtin
from proxverify.data.catalogue import CATALOGUE
from proxverify.data.download import fetch
from proxverify.data.normalization import two_groups
from proxverify.data.prepared import Prepared
from proxverify.data.rows import Rows
from proxverify.instances.from_data import certify


@cache
def prepared(name):
    if name in CATALOGUE and not os.environ.get("PROXVERIFY_MIRROR"):
        pytest.skip("set PROXVERIFY_MIRROR to test on the real files")
    with TemporaryDirectory() as folder:
        if name in CATALOGUE:
            file = fetch(name, CATALOGUE[name], folder)
        else:
            write_builtin(name, file := Path(folder, name))
        X, y = pv.load_libsvm(file)
    return Prepared(Rows.of(pv.normalize(X)), two_groups(y))


@cache
def instance_of(name, problem="nnpca"):
    data = prepared(name)
    return certify(problem, data, 2 * data.rows.n ** (1 / 3), starts=50)[0]
