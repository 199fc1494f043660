"""The minibatches I_t and J_t: drawn in bounded blocks, or replayed."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from proxverify import arrays
from proxverify.arrays import Floats, Integers
from proxverify.problems.base import BaseProblem
from proxverify.solvers.kernels.uniform import scale_words

Sampling = Literal["uniform", "smoothness"]
_BLOCK = 2**16  # row indices held at a time
BULK_FROM = 2**13  # draws; for fewer, NumPy is faster than a call of the kernel


class Sampler:
    """Serves the row indices of `n_iter` steps, with `sets` minibatches in each.

    With sampling="smoothness", I_t takes row i with probability p_i ∝ L_i and `weights` holds
    1/(n·p_i), which keeps v unbiased. J_t stays uniform, so every row is renewed equally often.
    """

    def __init__(
        self,
        problem: BaseProblem,
        rng: np.random.Generator,
        n_iter: int,
        batch_size: int | None,
        samples: ArrayLike | None,
        sampling: Sampling = "uniform",
        sets: int = 1,
    ) -> None:
        arrays.refuse_mask("samples", samples)
        replayed = None if samples is None else np.asarray(samples)
        if batch_size is None:
            batch_size = replayed.shape[-1] if replayed is not None and replayed.ndim > 1 else 1
        self.batch_size = arrays.count("batch_size", batch_size)
        self.width = sets * self.batch_size
        self._n, self._rng, self._undrawn = problem.n, rng, n_iter
        self.weights, self._cumulative = _weights_and_distribution(problem, sampling)
        self._block: Integers = np.empty(0, np.uint32)
        if replayed is not None:
            shape = (n_iter, self.batch_size) if sets == 1 else (n_iter, sets, self.batch_size)
            self._block = _checked(replayed, shape, problem.n)

    def take(self, most_steps: int) -> Integers:
        """The indices of at least one and at most `most_steps` steps, flat."""
        if not self._block.size:
            self._block = self._draw()
        cut = most_steps * self.width
        taken, self._block = self._block[:cut], self._block[cut:]
        return taken

    def _draw(self) -> Integers:
        steps = min(self._undrawn, max(1, _BLOCK // self.width))
        self._undrawn -= steps
        block = uniform_rows(self._rng, self._n, steps * self.width).reshape(steps, self.width)
        if self.weights.size:
            levels = self._rng.random((steps, self.batch_size))
            block[:, : self.batch_size] = np.searchsorted(self._cumulative, levels, side="right")
        return block.ravel()


def uniform_rows(rng: np.random.Generator, n: int, size: int) -> Integers:
    """The draws of `rng.integers(n, size=size, dtype=np.uint32)`, with the bits taken in bulk."""
    bits = rng.bit_generator
    if size < BULK_FROM or not 1 < n < 2**32 or type(bits) is not np.random.PCG64:
        return rng.integers(n, size=size, dtype=np.uint32)
    # The generator may hold the unused half of a 64-bit draw, which must be used first.
    left = rng.integers(2**32, size=bits.state["has_uint32"], dtype=np.uint32)
    rows = np.empty(size, np.uint32)
    filled = scale_words(left, n, rows)
    filled += scale_words(bits.random_raw((size - filled) // 2).view(np.uint32), n, rows[filled:])
    rows[filled:] = rng.integers(n, size=size - filled, dtype=np.uint32)
    return rows


def _weights_and_distribution(problem: BaseProblem, sampling: str) -> tuple[Floats, Floats]:
    if sampling == "uniform":
        return np.empty(0), np.empty(0)
    if sampling != "smoothness":
        raise ValueError(f"sampling must be 'uniform' or 'smoothness', not {sampling!r}")
    constants = problem.row_smoothness
    if not constants.any():
        raise ValueError("sampling='smoothness' needs a row that is not zero")
    cumulative = np.cumsum(constants)
    weights = np.divide(constants.mean(), constants, np.zeros(problem.n), where=constants > 0)
    return weights, cumulative / cumulative[-1]


def _checked(samples: Integers, shape: tuple[int, ...], n: int) -> Integers:
    if samples.shape != shape:
        raise ValueError(f"samples must have shape {shape}, a row per step, not {samples.shape}")
    if samples.dtype.kind not in "iu" or samples.min() < 0 or samples.max() >= n:
        raise ValueError(f"samples must be integers from 0 to {n - 1}")
    return samples.astype(np.uint32).ravel()
