"""The step of `lazy_ball` with b > 1. Rows may overlap, so the sums change entry by entry."""

import math

import numpy as np

from proxverify.arrays import Floats
from proxverify.jit import inlined, kernel
from proxverify.problems.row_kernels import Data, entries
from proxverify.solvers.kernels.batch import Draws, State, correction, renew_slope
from proxverify.solvers.kernels.lazy_ball import finish, fold, needs_resumming
from proxverify.solvers.kernels.lookahead import next_row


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
def lazy_ball_batch_steps(data: Data, draws: Draws, state: State, step: float, x: Floats) -> None:
    _, indices, values, _ = data
    samples, batch, width, _ = draws
    slopes, g, _, fresh = state
    u, drift, scale = x, 0.0, 1.0
    ww, wg, gg = fold(u, g, drift, scale)
    peak_ww, peak_gg = ww, gg
    row_step = step / batch
    for first in range(0, samples.size, width):
        to_slope = -2.0 / scale
        for k in range(width):
            row = next_row(data, samples, slopes, first + k)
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
            amount = renew_slope(state, row, fresh[k]) / slopes.size
            for entry in entries(data, row):
                j = indices[entry]
                change = amount * values[entry]
                wg += change * (u[j] - drift * g[j])
                gg += change * (g[j] + g[j] + change)
                g[j] += change
                u[j] += drift * change  # so that w stays put
            peak_gg = max(peak_gg, gg)

        if needs_resumming(drift, scale, ww, gg, peak_ww, peak_gg):
            ww, wg, gg = fold(u, g, drift, scale)
            drift, scale, peak_ww, peak_gg = 0.0, 1.0, ww, gg
        scale = max(scale, math.sqrt(ww))
    finish(u, g, drift, scale, ww)
