"""The O(nnz) step for NN-PCA on non-negative data.

There g ≤ 0, so −ηg pushes no coordinate below 0 and only the sampled rows' can be clipped. The
iterate is kept as x = w/scale with w = u − drift·g: the dense part of a step adds to `drift`, and
the projection raises `scale` to ‖w‖, for which ‖w‖², ⟨w, g⟩ and ‖g‖² are kept current.
"""

import math

import numpy as np

from proxverify.arrays import EPSILON, Floats
from proxverify.jit import inlined, kernel
from proxverify.problems.row_kernels import Data, entries
from proxverify.solvers.kernels.batch import Draws, State, correction, next_row, renew_slope

_LARGEST_SCALE = 1e100
_LARGEST_CANCELLATION = 1e3  # in squared norms: at most three digits of a running sum are lost


@inlined
def _fold(u: Floats, g: Floats, drift: float, scale: float) -> tuple[float, float, float]:
    """u ← w/scale. Returns its ‖w‖², ⟨w, g⟩ and ‖g‖², summed afresh."""
    ww = wg = gg = 0.0
    shrink = 1.0 / scale
    for j in range(u.size):
        w = u[j] - drift * g[j]
        # What is left of a clipped coordinate is rounding, and must be exactly 0.
        u[j] = w = 0.0 if w <= EPSILON * abs(drift * g[j]) else w * shrink
        ww += w * w
        wg += w * g[j]
        gg += g[j] * g[j]
    return ww, wg, gg


@inlined
def _edit(
    data: Data, row: int, amount: float, floor: float, u: Floats, g: Floats, drift: float
) -> tuple[float, float]:
    """w ← max(w + amount·z, floor) on the row. Returns the changes of ‖w‖² and ⟨w, g⟩."""
    _, indices, values, _ = data
    ww = wg = 0.0
    for k in entries(data, row):
        j = indices[k]
        w = u[j] - drift * g[j]
        change = max(amount * values[k], floor - w)
        u[j] += change
        ww += change * (w + w + change)
        wg += change * g[j]
    return ww, wg


@kernel
def lazy_ball_steps(data: Data, draws: Draws, state: State, step: float, x: Floats) -> None:
    _, indices, values, _ = data
    samples, batch, width, _ = draws
    _, g, _, fresh = state
    u, drift, scale = x, 0.0, 1.0
    ww, wg, gg = _fold(u, g, drift, scale)
    peak_ww, peak_gg = ww, gg
    row_step = step / batch
    for first in range(0, samples.size, width):
        to_slope = -2.0 / scale
        for k in range(width):
            row = next_row(data, draws, state, first + k)
            margin = 0.0
            for entry in entries(data, row):
                j = indices[entry]
                margin += values[entry] * (u[j] - drift * g[j])
            fresh[k] = to_slope * margin

        move = step * scale
        drift += move
        ww += move * (move * gg - 2.0 * wg)
        wg -= move * gg
        peak_ww = max(peak_ww, ww)
        # Rows of one batch may share columns, so all are added before any is clipped.
        for k in range(2 * batch - 1):
            if k < batch:
                row = samples[np.uint64(first + k)]
                amount = -row_step * scale * correction(draws, state, row, fresh[k])
            else:
                row, amount = samples[np.uint64(first + k - batch)], 0.0
            floor = -math.inf if k < batch - 1 else 0.0
            ww_change, wg_change = _edit(data, row, amount, floor, u, g, drift)
            ww += ww_change
            wg += wg_change
            peak_ww = max(peak_ww, ww)

        for k in range(batch, width):
            row = samples[np.uint64(first + k)]
            amount = renew_slope(state, row, fresh[k])
            for entry in entries(data, row):
                j = indices[entry]
                change = amount * values[entry]
                wg += change * (u[j] - drift * g[j])
                gg += change * (g[j] + g[j] + change)
                g[j] += change
                u[j] += drift * change  # so that w stays put
            peak_gg = max(peak_gg, gg)

        cancelled = max(peak_ww, drift * drift * peak_gg) > _LARGEST_CANCELLATION * ww
        if cancelled or peak_gg > _LARGEST_CANCELLATION * gg or scale > _LARGEST_SCALE:
            ww, wg, gg = _fold(u, g, drift, scale)
            drift, scale, peak_ww, peak_gg = 0.0, 1.0, ww, gg
        scale = max(scale, math.sqrt(ww))
    projected = scale <= math.sqrt(ww)
    ww, _, _ = _fold(u, g, drift, scale)
    if projected:  # shed the rounding of the running ‖w‖², which would show in F
        _fold(u, g, 0.0, math.sqrt(ww))
