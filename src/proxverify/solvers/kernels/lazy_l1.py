"""The O(nnz) step for h = λ‖x‖₁.

Between two visits a coordinate only repeats x_j ← soft(x_j − ηg_j, ηλ) with one g_j, so the
missed steps are applied in closed form when a row next touches it.
"""

import math

import numpy as np

from proxverify.arrays import Floats
from proxverify.jit import inlined, kernel
from proxverify.problems.losses import loss_slope
from proxverify.problems.operators import smaller, soft_threshold
from proxverify.problems.row_kernels import Data, add_row, entries
from proxverify.solvers.kernels.batch import Draws, State, correction, renew_slope
from proxverify.solvers.kernels.lookahead import next_row

# The current step; the step that each x_j is at; room for a row's x_j, g_j and steps.
Clock = tuple[float, Floats, Floats, Floats, Floats]


@inlined
def _repeat_step(value: float, drift: float, threshold: float, times: float) -> float:
    """value ← soft(value − drift, threshold), `times` times."""
    side, size = math.copysign(1.0, value), abs(value)
    push = side * drift
    # A value that crosses 0 moves by a different amount per step on each side.
    crosses = (size > 0.0) & (push > threshold) & (times * (push + threshold) > size)
    before = np.floor(smaller(size / (push + threshold), times - 1.0))
    crossed = soft_threshold(size - before * (push + threshold) - push, threshold)
    beyond = side * (crossed - (times - before - 1.0) * (push - threshold))
    direct = soft_threshold(value - times * drift, times * threshold)
    return beyond if crosses else direct


@inlined
def _catch_up(
    data: Data, row: int, x: Floats, g: Floats, step: float, threshold: float, clock: Clock
) -> float:
    """Bring the row's coordinates up to date, and return its margin.

    They are copied side by side first: the closed form then vectorizes, and needs no branch.
    """
    _, indices, values, _ = data
    now, current_at, points, drifts, missed = clock
    span = entries(data, row)
    start, length = np.uint64(span.start), np.uint64(len(span))
    for k in range(length):
        j = indices[start + k]
        points[k], drifts[k], missed[k] = x[j], g[j], current_at[j]
    margin = 0.0
    for k in range(length):
        points[k] = _repeat_step(points[k], step * drifts[k], threshold, now - missed[k])
        margin += values[start + k] * points[k]
    for k in range(length):
        j = indices[start + k]
        x[j], current_at[j] = points[k], now
    return margin


@kernel
def lazy_l1_steps(
    data: Data,
    loss: int,
    weight: float,
    draws: Draws,
    state: State,
    step: float,
    x: Floats,
    room: Floats,
) -> None:
    """`room` is 4 × d. Its first row is the step that each x_j is at: 0 before and after."""
    current_at = room[0]
    _, indices, values, labels = data
    samples, batch, width, _ = draws
    slopes, g, _, fresh = state
    threshold, now = step * weight, 0.0
    for first in range(0, samples.size, width):
        for k in range(width):
            row = next_row(data, samples, slopes, first + k)
            clock = (now, current_at, room[1], room[2], room[3])
            margin = _catch_up(data, row, x, g, step, threshold, clock)
            fresh[k] = loss_slope(loss, margin, labels[row])
        # The rest of this step, g and the threshold, is the first of the missed steps.
        for k in range(batch):
            row = samples[np.uint64(first + k)]
            add_row(data, row, -step / batch * correction(draws, state, row, fresh[k]), x)
        now += 1.0
        for k in range(batch, width):
            row = samples[np.uint64(first + k)]
            change = renew_slope(state, row, fresh[k]) / slopes.size
            for entry in entries(data, row):
                j = indices[entry]
                due = now - current_at[j]  # 1, or 0 if another row of J has finished the step
                x[j] = soft_threshold(x[j] - due * step * g[j], due * threshold)
                current_at[j] = now
                g[j] += change * values[entry]
    for j in range(x.size):
        x[j] = _repeat_step(x[j], step * g[j], threshold, now - current_at[j])
        current_at[j] = 0.0
