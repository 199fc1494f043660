"""The step when f_i has a term γ/2·‖x‖².

∇f_i(α_i) then contains γ·α_i, which no scalar can stand for. Rows renewed in the same step share
their α, so the table keeps each past iterate once, for as long as a row refers to it.
"""

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.jit import inlined, kernel
from proxverify.problems.operators import apply_prox
from proxverify.problems.row_kernels import Data
from proxverify.solvers.kernels.batch import (
    Draws,
    State,
    apply_corrections,
    evaluate_slopes,
    renew_table,
)

# Past iterates; each row's slot among them; rows per slot; room for 2 × slots and 2 × d numbers.
Anchors = tuple[Floats, Integers, Integers, Floats, Floats]


@inlined
def _free_slot(users: Integers) -> int:
    for slot in range(users.size):
        if users[slot] == 0:
            return slot
    return -1


@inlined
def _sum_differences(anchors: Anchors, x: Floats) -> None:
    """sums[s] = Σ_slots shares[s, slot]·(x − α_slot), for I (s = 0) and for J (s = 1)."""
    points, _, users, shares, sums = anchors
    in_v, in_g = sums[0], sums[1]
    for j in range(x.size):
        in_v[j] = in_g[j] = 0.0
    for slot in range(users.size):
        share_v, share_g = shares[0, slot], shares[1, slot]
        if share_v or share_g:
            point = points[slot]
            for j in range(x.size):
                difference = x[j] - point[j]
                in_v[j] += share_v * difference
                in_g[j] += share_g * difference
            shares[0, slot] = shares[1, slot] = 0.0


@kernel
def ridge_steps(
    data: Data,
    loss: int,
    operator: tuple[int, float, float],
    draws: Draws,
    state: State,
    step: float,
    x: Floats,
    ridge: float,
    anchors: Anchors,
) -> int:
    """Returns how many samples it used: fewer than given when it needs more slots."""
    samples, batch, width, weights = draws
    points, slot_of, users, shares, sums = anchors
    g, in_v, in_g = state[1], sums[0], sums[1]
    for first in range(0, samples.size, width):
        free = _free_slot(users)
        if free < 0:
            return first
        evaluate_slopes(data, loss, draws, state, first, x)
        for k in range(width):
            row = samples[np.uint64(first + k)]
            slot = slot_of[row]
            if k < batch:
                shares[0, slot] += ridge / batch * (weights[row] if weights.size else 1.0)
            elif slot != free:
                shares[1, slot] += ridge / slot_of.size
                users[slot] -= 1
                users[free] += 1
                slot_of[row] = free
        _sum_differences(anchors, x)
        if users[free]:
            for j in range(x.size):
                points[free, j] = x[j]
        apply_corrections(data, draws, state, first, step, x)
        for j in range(x.size):
            x[j] -= step * (g[j] + in_v[j])
            g[j] += in_g[j]
        apply_prox(operator, x, step)
        renew_table(data, draws, state, first)
    return samples.size
