"""A normalized data set on disk, which solver jobs memory-map instead of parsing."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from proxverify.arrays import Floats
from proxverify.data.gram import with_gram
from proxverify.data.rows import Rows


class Prepared(NamedTuple):
    """`signs` are the labels in two groups, or None where the data has no usable labels."""

    rows: Rows
    signs: Floats | None

    @classmethod
    def load(cls, folder: str | Path) -> "Prepared":
        signs = np.load(Path(folder, "signs.npy"))
        return cls(Rows.load(Path(folder)), signs if signs.size else None)

    def save(self, folder: str | Path) -> None:
        """Adds the Gram matrix where it is worth having, so that no job has to build it."""
        with_gram(self.rows).save(Path(folder))
        np.save(Path(folder, "signs.npy"), np.empty(0) if self.signs is None else self.signs)
