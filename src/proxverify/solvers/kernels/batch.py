"""What every kernel does with a minibatch."""

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.jit import inlined, prefetch
from proxverify.problems.losses import loss_slope
from proxverify.problems.row_kernels import Data, add_row, row_dot

# Row indices step after step (I_t, then J_t if any); b; rows per step; w_i, or empty for w = 1.
Draws = tuple[Integers, int, int, Floats]
# slopes; g; where to note the slopes seen on I, or empty; room for one step's slopes.
State = tuple[Floats, Floats, Floats, Floats]

_HEADERS_AHEAD, _ROWS_AHEAD = 16, 4


@inlined
def next_row(data: Data, draws: Draws, state: State, position: int) -> int:
    """The row at `position`. Later rows are known already, so their loading starts now."""
    indptr, indices, values, labels = data
    samples = draws[0]
    last = samples.size - 1
    far = samples[np.uint64(min(position + _HEADERS_AHEAD, last))]
    prefetch(indptr, far)
    prefetch(labels, far)
    prefetch(state[0], far)
    near = samples[np.uint64(min(position + _ROWS_AHEAD, last))]
    start, stop = np.int64(indptr[near]), np.int64(indptr[np.uint64(near + 1)])
    while True:  # 16 entries are two cache lines of values and at most one of indices
        prefetch(values, start)
        prefetch(values, start + 8)
        prefetch(indices, start)
        start += 16
        if start >= stop:
            break
    prefetch(values, stop - 1)
    prefetch(indices, stop - 1)
    return samples[np.uint64(position)]


@inlined
def evaluate_slopes(
    data: Data, loss: int, draws: Draws, state: State, first: int, x: Floats
) -> None:
    """Note φ′ at x for every row of this step."""
    for k in range(draws[2]):
        row = next_row(data, draws, state, first + k)
        state[3][k] = loss_slope(loss, row_dot(data, row, x), data[3][row])


@inlined
def correction(draws: Draws, state: State, row: int, slope: float) -> float:
    """w_i·(φ′_i(x) − slopes_i) for a row of I."""
    weights, (slopes, _, seen, _) = draws[3], state
    if seen.size:
        seen[row] = slope
    change = slope - slopes[row]
    return change * weights[row] if weights.size else change


@inlined
def apply_corrections(
    data: Data, draws: Draws, state: State, first: int, step: float, x: Floats
) -> None:
    """x ← x − η(v − g)."""
    samples, batch, _, _ = draws
    for k in range(batch):
        row = samples[np.uint64(first + k)]
        add_row(data, row, -step / batch * correction(draws, state, row, state[3][k]), x)


@inlined
def renew_slope(state: State, row: int, slope: float) -> float:
    """Store the slope of a row of J; returns its multiple of z_j to add to g.

    A repeated index finds its slope renewed already, so it counts once.
    """
    slopes = state[0]
    change = slope - slopes[row]
    slopes[row] = slope
    return change / slopes.size


@inlined
def renew_table(data: Data, draws: Draws, state: State, first: int) -> None:
    """Lines 7 and 8 of Algorithm 2."""
    samples, batch, width, _ = draws
    for k in range(batch, width):
        row = samples[np.uint64(first + k)]
        add_row(data, row, renew_slope(state, row, state[3][k]), state[1])
