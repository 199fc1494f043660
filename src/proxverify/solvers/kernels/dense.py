"""The O(d) step, for any loss and operator."""

from proxverify.arrays import Floats
from proxverify.jit import kernel
from proxverify.problems.operators import apply_prox
from proxverify.problems.row_kernels import Data
from proxverify.solvers.kernels.batch import (
    Draws,
    State,
    apply_corrections,
    evaluate_slopes,
    renew_table,
)


@kernel
def dense_steps(
    data: Data,
    loss: int,
    operator: tuple[int, float, float],
    draws: Draws,
    state: State,
    step: float,
    x: Floats,
) -> None:
    g = state[1]
    for first in range(0, draws[0].size, draws[2]):
        evaluate_slopes(data, loss, draws, state, first, x)
        apply_corrections(data, draws, state, first, step, x)
        for j in range(x.size):
            x[j] -= step * g[j]
        apply_prox(operator, x, step)
        renew_table(data, draws, state, first)
