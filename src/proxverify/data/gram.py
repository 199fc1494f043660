"""The Gram matrix ZᵀZ/n, with which a quadratic problem needs no pass over the data."""

import math
from dataclasses import replace

import numpy as np

from proxverify.arrays import Floats
from proxverify.data.rows import Rows

_WIDEST = 1024  # building it costs n·d², however sparse the rows
_BLOCK = 2**20  # numbers made dense at a time


def with_gram(rows: Rows) -> Rows:
    """The same rows, with their Gram matrix if it is smaller than they are."""
    if rows.gram is not None or rows.d > _WIDEST or rows.d**2 > rows.nonzeros:
        return rows
    with np.errstate(all="ignore"):
        gram = gram_matrix(rows)
    return replace(rows, gram=gram) if np.isfinite(gram).all() else rows


def gram_matrix(rows: Rows) -> Floats:
    """Right to the last digit, where a plain sum of like values would lose one or two.

    Z is split into H + R, with so few bits in H that HᵀH is summed without any rounding. The rest,
    RᵀH + HᵀR + RᵀR, is too small for its rounding to show.
    """
    largest = max(rows.values.max(initial=0.0), -rows.values.min(initial=0.0))
    bits = (53 - rows.n.bit_length()) // 2
    unit = math.ldexp(1.0, math.frexp(largest)[1] - bits)
    exact, rest = np.zeros((rows.d, rows.d)), np.zeros((rows.d, rows.d))
    length = max(1, _BLOCK // rows.d)
    for start in range(0, rows.n, length):
        bounds = rows.indptr[start : start + length + 1]
        span = slice(bounds[0], bounds[-1])
        block = Rows(bounds - bounds[0], rows.indices[span], rows.values[span], rows.d).to_dense()
        head = np.rint(block / unit) * unit
        exact += head.T @ head
        rest += (block - head).T @ (block + head)
    return (exact + (rest + rest.T) / 2) / rows.n
