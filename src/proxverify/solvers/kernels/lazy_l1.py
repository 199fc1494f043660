"""The O(nnz) step for h = λ‖x‖₁.

Between two visits a coordinate only repeats x_j ← soft(x_j − ηg_j, ηλ) with one g_j, so the
missed steps are made up in closed form when a row next touches it.
"""

import math

import numpy as np

from proxverify.arrays import Floats
from proxverify.jit import inlined, kernel
from proxverify.problems.losses import loss_slope
from proxverify.problems.operators import soft_threshold
from proxverify.problems.row_kernels import Data, entries
from proxverify.solvers.kernels.batch import (
    Draws,
    State,
    apply_corrections,
    next_row,
    renew_slope,
)


@inlined
def _repeat_step(value: float, drift: float, threshold: float, times: float) -> float:
    """value ← soft(value − drift, threshold), `times` times."""
    result = soft_threshold(value - times * drift, times * threshold)
    # That is exact unless the path passes through 0, where its speed changes.
    if (abs(drift) > threshold) & (value != 0.0) & (math.copysign(1.0, value) * result <= 0.0):
        side = math.copysign(1.0, value)
        push = side * drift
        before = max(min(np.ceil(abs(value) / (push + threshold)), times) - 1.0, 0.0)
        crossed = soft_threshold(abs(value) - before * (push + threshold) - push, threshold)
        result = side * (crossed - (times - before - 1.0) * (push - threshold))
    return result


@kernel
def lazy_l1_steps(
    data: Data,
    loss: int,
    weight: float,
    draws: Draws,
    state: State,
    step: float,
    x: Floats,
    current_at: Floats,
) -> None:
    """`current_at` is the step to which each coordinate has been brought: 0 before and after."""
    _, indices, values, labels = data
    samples, batch, width, _ = draws
    _, g, _, fresh = state
    threshold, now = step * weight, 0.0
    for first in range(0, samples.size, width):
        for k in range(width):
            row = next_row(data, draws, state, first + k)
            margin = 0.0
            for entry in entries(data, row):
                j = indices[entry]
                x[j] = value = _repeat_step(x[j], step * g[j], threshold, now - current_at[j])
                current_at[j] = now
                margin += values[entry] * value
            fresh[k] = loss_slope(loss, margin, labels[row])
        # The rest of this step, g and the threshold, is the first of the missed steps.
        apply_corrections(data, draws, state, first, step, x)
        now += 1.0
        for k in range(batch, width):
            row = samples[np.uint64(first + k)]
            change = renew_slope(state, row, fresh[k])
            for entry in entries(data, row):
                j = indices[entry]
                if current_at[j] != now:  # finish the step before its g_j goes
                    x[j] = soft_threshold(x[j] - step * g[j], threshold)
                    current_at[j] = now
                g[j] += change * values[entry]
    for j in range(x.size):
        x[j] = _repeat_step(x[j], step * g[j], threshold, now - current_at[j])
        current_at[j] = 0.0
