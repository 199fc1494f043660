"""An unbiased mean over T iterates from a few of them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from proxverify.arrays import Floats, Integers

GROWTH = 1.1  # geometric, because the early iterates carry the sum
LARGE_DATA = 1.25  # where the values would otherwise cost as much as the run
COARSE = 1.5  # for runs that pass or fail by orders of magnitude
ROUGH = 2.5  # for a first run of ProxSGD, which only has to show that it fails by far
SHORTEST = 0.03  # times 1/ρ steps, over which the gradient changes by 3% at most


class Strata(NamedTuple):
    """Stratum k ends before iteration ends[k]; picks[k] is uniform within it."""

    ends: Integers
    picks: Integers


def draw_strata(
    n_iter: int,
    rng: np.random.Generator,
    ladder: Iterable[int] = (),
    growth: float = GROWTH,
    stride: int = 1,
) -> Strata:
    """Strata of 0, …, T − 1 that also end at each point of the ladder.

    The first holds the start alone. Each other ends `growth` times as far out as the last, and is
    at least `stride` steps long, since little can change in fewer steps.
    """
    edges, edge = {n_iter, *ladder}, 1
    while edge < n_iter:
        edges.add(edge)
        edge = max(edge + stride, math.floor(edge * growth))
    ends = np.array(sorted(edges))
    return Strata(ends, rng.integers(np.concatenate([[0], ends[:-1]]), ends))


def stratum_sums(ends: ArrayLike, values: ArrayLike) -> Floats:
    """Each value times the length of its stratum."""
    return np.diff(ends, prepend=0) * np.asarray(values, dtype=np.float64)


def running_means(ends: ArrayLike, values: ArrayLike) -> Floats:
    """Estimates of the mean over the first ends[k] iterates, along the last axis."""
    return np.cumsum(stratum_sums(ends, values), axis=-1) / np.asarray(ends)
