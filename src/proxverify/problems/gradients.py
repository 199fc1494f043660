"""∇f at several points from one pass over the data, with a lane of a vector register for each."""

from collections.abc import Sequence

import numpy as np

from proxverify.arrays import Floats
from proxverify.jit import LANES, add_lanes, kernel
from proxverify.problems.base import BaseProblem
from proxverify.problems.losses import loss_slope
from proxverify.problems.problem import Problem
from proxverify.problems.row_kernels import Data, entries

_FEWEST = 3  # points; one pass for all lanes takes longer than a pass for each of fewer
_WIDEST = 2**17  # columns; beyond it, the points and their gradients outgrow the caches
_PARTIAL_SUMS = 4  # of a margin, so that an addition need not wait for the one before


def gradients(problem: BaseProblem, points: Sequence[Floats]) -> list[Floats]:
    """One for each of up to `LANES` points."""
    if (
        type(problem) is not Problem  # a subclass may have a gradient of its own
        or problem.cost < problem.rows.nonzeros  # it has a Gram matrix
        or problem.d > _WIDEST
        or len(points) < _FEWEST
    ):
        return [problem.gradient(x) for x in points]
    side_by_side, sums = _lines(problem.d), _lines(problem.d)
    side_by_side[:, : len(points)] = np.transpose(points)
    _sweep(problem.data, problem.loss.code, side_by_side, sums, _lines(_PARTIAL_SUMS + 1))
    return [sums[:, lane] / problem.n + problem.ridge * x for lane, x in enumerate(points)]


def _lines(count: int) -> Floats:
    """Zeros, with each row in a cache line of its own."""
    numbers = np.zeros((count + 1) * LANES)
    start = -numbers.ctypes.data // numbers.itemsize % LANES
    return numbers[start : start + count * LANES].reshape(count, LANES)


@kernel
def _sweep(data: Data, loss: int, points: Floats, sums: Floats, room: Floats) -> None:
    """`room` starts at 0. Its last line takes a row's slopes."""
    _, indices, values, labels = data
    for row in range(labels.size):
        for k in entries(data, row):
            add_lanes(room, k % np.uint64(_PARTIAL_SUMS), values[k], points, indices[k])
        for lane in range(LANES):
            margin = 0.0
            for part in range(_PARTIAL_SUMS):
                margin += room[part, lane]
                room[part, lane] = 0.0
            room[_PARTIAL_SUMS, lane] = loss_slope(loss, margin, labels[row])
        for k in entries(data, row):
            add_lanes(sums, indices[k], values[k], room, _PARTIAL_SUMS)
