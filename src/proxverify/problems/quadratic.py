"""The mean of γ/2·‖x‖² − (z_iᵀx)² − y_i·z_iᵀx from the Gram matrix, in O(d²).

Least squares has such a form too, but it loses every digit near a perfect fit, where a pass
over the residuals keeps them.
"""

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.row_kernels import Data, combine_rows

_MOST_BLOCKS, _SHORTEST_BLOCK = 1024, 64


class Quadratic:
    def __init__(self, gram: Floats, data: Data, ridge: float) -> None:
        self._gram, self._ridge = gram, ridge
        self._linear = _mean_labelled_row(data, len(gram))

    def value_and_gradient(self, x: Floats) -> tuple[float, Floats]:
        half = self._gram @ x
        np.subtract(self._ridge / 2 * x, half, out=half)
        factors = half - self._linear
        # NumPy's sum is pairwise, and so more accurate than a dot product.
        return float((x * factors).sum()), half + factors


def _mean_labelled_row(data: Data, d: int) -> Floats:
    """mean_i y_i·z_i, summed in blocks and those pairwise."""
    indptr, indices, values, labels = data
    if not labels.any():
        return np.zeros(d)
    length = max(_SHORTEST_BLOCK, -(-labels.size // _MOST_BLOCKS))
    starts = range(0, labels.size, length)
    sums = np.zeros((len(starts), d))
    for start, total in zip(starts, sums, strict=True):
        scales = labels[start : start + length].copy()  # the kernel is compiled for a writable one
        combine_rows((indptr[start:], indices, values, labels), scales, total)
    return np.ascontiguousarray(sums.T).sum(axis=1) / labels.size
