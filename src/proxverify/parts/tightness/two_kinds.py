"""Exact expectations at any n, for components of two kinds and the first three iterates.

Up to there ProxSVRG and ProxSAGA agree, and all that is random is how many of one minibatch's rows
are of the first kind.
"""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import mpmath
import numpy as np

from proxverify.claims.claim import Parameters
from proxverify.instances.exact.enumeration import step_size
from proxverify.instances.exact.quadratics import Array, Quadratics
from proxverify.solvers.methods import Solver

ITERATES = 3
_SPREAD = 6  # times √b; by Hoeffding's bound, counts further from b/2 have a chance below 1e-30


def mean_of(kinds: Quadratics, n: int) -> Quadratics:
    """f, where ⌈n/2⌉ components are of the first kind and the rest of the second."""

    def mixed(pair: Array) -> Array:
        return (pair[:1] * (n - n // 2) + pair[1:] * (n // 2)) / n

    return replace(kinds, hessians=mixed(kinds.hessians), linear=mixed(kinds.linear))


def expected_stationarity(
    kinds: Quadratics, n: int, solver: Solver, chosen: Parameters, x0: Array
) -> Array:
    """E‖G_η(x^t)‖² for t = 0, 1 and 2."""
    f, step, b = mean_of(kinds, n), step_size(kinds, chosen), chosen.batch_size

    def exact_step(x: Array) -> Array:
        return f.prox(x - step * f.gradient(x), step)

    def stationarity(x: Array) -> Any:
        return (((x - exact_step(x)) / step) ** 2).sum(axis=-1)

    x1 = exact_step(x0)
    if "epoch_length" in solver.settings and chosen.epoch_length == 1:
        last = stationarity(exact_step(x1))
    else:
        counts, chances = _minibatches(n, b, mpmath.mp.dps)
        v = f.gradient(x0) + counts @ (kinds.gradients(x1) - kinds.gradients(x0)) / b
        last = chances.astype(x0.dtype) @ stationarity(f.prox(x1 - step * v, step))
    return np.array([stationarity(x0), stationarity(x1), last])


@cache
def _minibatches(n: int, b: int, digits: int) -> tuple[Array, Array]:
    """How many rows of each kind a minibatch can hold, and with what chance."""
    with mpmath.workdps(digits):
        share, reach = mpmath.mpf(n - n // 2) / n, math.ceil(_SPREAD * math.sqrt(b)) + 1
        counts = [(k, b - k) for k in range(max(0, b // 2 - reach), min(b, b // 2 + reach) + 1)]
        chances = [mpmath.binomial(b, k) * share**k * (1 - share) ** rest for k, rest in counts]
    return np.array(counts), np.array(chances, dtype=object if digits > 15 else float)
