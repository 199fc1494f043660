"""The top of the spectrum of ZᵀZ/n."""

import numpy as np

from proxverify.arrays import Floats
from proxverify.data.rows import Rows

_WIDEST_GRAM_MATRIX = 256
_LARGEST_DENSE_COPY = 10**6


def top_eigenpair(rows: Rows) -> tuple[float, Floats]:
    """λ_max(ZᵀZ/n), plus the residual so that it is not too low, and its eigenvector."""
    if rows.gram is not None:
        vector = np.linalg.eigh(rows.gram)[1][:, -1]
        image = rows.gram @ vector
        value = float(vector @ image / (vector @ vector))
        return value + float(np.linalg.norm(image - value * vector)), vector
    if rows.d <= _WIDEST_GRAM_MATRIX and rows.n * rows.d <= _LARGEST_DENSE_COPY:
        matrix = rows.to_dense()
        vector = np.linalg.eigh(matrix.T @ matrix)[1][:, -1]
    else:
        from scipy.sparse.linalg import LinearOperator, eigsh

        matrix = rows.to_scipy()
        if rows.d == 1:
            vector = np.ones(1)
        else:
            gram = LinearOperator((rows.d,) * 2, lambda v: matrix.T @ (matrix @ v), dtype=float)
            start = np.random.default_rng(0).standard_normal(rows.d)
            vector = eigsh(gram, k=1, which="LA", v0=start)[1][:, 0]
    margins = matrix @ vector
    value = float(np.mean(margins**2))
    residual = matrix.T @ margins / rows.n - value * vector
    return value + float(np.linalg.norm(residual)), vector
