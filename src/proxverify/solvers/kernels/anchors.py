"""ProxSAGA's table when f_i has a term γ/2·‖x‖².

∇f_i(α_i) then contains γ·α_i, so a slope per row is not enough. Rows renewed in one step share
their α, so the table keeps each past iterate once, in a slot, for as long as a row refers to it.
A step reads most slots. Under ℓ1 the iterates are soon sparse, and are then stored as such.
"""

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.jit import inlined, prefetch
from proxverify.solvers.kernels.batch import Draws

# The stored iterates; each row's slot; and `slot_info`, with one line per slot.
Anchors = tuple[Floats, Integers, Floats]

# Its columns: the slot's weight in this step's sums over I and over J; how many rows refer to it;
# and how many numbers it holds: d, or fewer if they are pairs of a column and a value.
IN_I, IN_J, USERS, LENGTH = range(4)

_AHEAD = 32  # rows
_SPARSE_FROM = 4  # columns per number stored
_TILE = 8192  # columns; x and both sums then stay in the cache while the slots stream by


@inlined
def free_slot(slot_info: Floats) -> int:
    for slot in range(len(slot_info)):
        if slot_info[slot, USERS] == 0.0:
            return slot
    return -1


@inlined
def move_rows(anchors: Anchors, draws: Draws, first: int, free: int) -> None:
    """Record the slots' weights in this step, and let the rows of J refer to the `free` one."""
    _, slot_of, slot_info = anchors
    samples, batch, width, weights = draws
    moved = 0.0
    for k in range(first, first + width):
        prefetch(slot_of, samples[np.uint64(min(k + _AHEAD, samples.size - 1))])
        row = samples[np.uint64(k)]
        slot = slot_of[row]
        if k < first + batch:
            slot_info[slot, IN_I] += weights[row] if weights.size else 1.0
        elif slot != free:
            slot_info[slot, IN_J] += 1.0
            slot_of[row] = free
            moved += 1.0
    slot_info[free, USERS] = moved


@inlined
def _next_dense(slot_info: Floats, start: int, d: int) -> tuple[int, float, float]:
    """The first dense slot from `start` on that this step reads, and its two weights.

    If there is none, the last slot, with weights of 0.
    """
    for slot in range(start, len(slot_info)):
        in_i, in_j = slot_info[slot, IN_I], slot_info[slot, IN_J]
        if slot_info[slot, LENGTH] == d and in_i + in_j > 0.0:
            return slot, in_i, in_j
    return len(slot_info) - 1, 0.0, 0.0


@inlined
def _add_dense(anchors: Anchors, ridge: float, x: Floats, over_i: Floats, over_j: Floats) -> None:
    """Four slots at a time, which memory delivers about twice as fast as one after the other."""
    slots, _, slot_info = anchors
    for start in range(0, x.size, _TILE):
        tile = range(np.uint64(start), np.uint64(min(start + _TILE, x.size)))
        a, a_i, a_j = _next_dense(slot_info, 0, x.size)
        while a_i + a_j > 0.0:
            b, b_i, b_j = _next_dense(slot_info, a + 1, x.size)
            c, c_i, c_j = _next_dense(slot_info, b + 1, x.size)
            d, d_i, d_j = _next_dense(slot_info, c + 1, x.size)
            for k in tile:
                from_a, from_b = x[k] - slots[a, k], x[k] - slots[b, k]
                from_c, from_d = x[k] - slots[c, k], x[k] - slots[d, k]
                over_i[k] += ridge * (a_i * from_a + b_i * from_b + c_i * from_c + d_i * from_d)
                over_j[k] += ridge * (a_j * from_a + b_j * from_b + c_j * from_c + d_j * from_d)
            a, a_i, a_j = _next_dense(slot_info, d + 1, x.size)


@inlined
def add_differences(
    anchors: Anchors, ridge: float, x: Floats, over_i: Floats, over_j: Floats
) -> tuple[float, float]:
    """Add γ·Σ weight·(x − α) to both sums. Of sparse slots, the multiple of x is returned."""
    slots, _, slot_info = anchors
    _add_dense(anchors, ridge, x, over_i, over_j)
    sparse_i = sparse_j = 0.0
    for slot in range(len(slot_info)):
        in_i, in_j = slot_info[slot, IN_I], slot_info[slot, IN_J]
        if slot_info[slot, LENGTH] < x.size and in_i + in_j > 0.0:
            sparse_i += in_i
            sparse_j += in_j
            for k in range(0, int(slot_info[slot, LENGTH]), 2):
                column, value = np.uint32(slots[slot, k]), ridge * slots[slot, k + 1]
                over_i[column] -= in_i * value
                over_j[column] -= in_j * value
        slot_info[slot, USERS] -= in_j
        slot_info[slot, IN_I] = slot_info[slot, IN_J] = 0.0
    return ridge * sparse_i, ridge * sparse_j


@inlined
def store(anchors: Anchors, slot: int, x: Floats) -> None:
    slots, _, slot_info = anchors
    length = 0
    for j in range(x.size):
        length += 2 * (x[j] != 0.0)
    if _SPARSE_FROM * length > x.size:
        length = x.size
        for j in range(x.size):
            slots[slot, j] = x[j]
    else:
        k = 0
        for j in range(x.size):
            if x[j] != 0.0:
                slots[slot, k], slots[slot, k + 1] = j, x[j]
                k += 2
    slot_info[slot, LENGTH] = length
