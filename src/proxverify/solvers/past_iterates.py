"""The memory behind `kernels.anchors`."""

import math

import numpy as np

from proxverify.arrays import Floats
from proxverify.solvers.kernels.anchors import LENGTH, USERS, Anchors

_LARGEST_FIRST_ALLOCATION = 2**25  # numbers; the store grows if a long run needs more


class PastIterates:
    """The distinct points among the α_i: at most n, and about (n/b)·(1 + log b). All start at 0."""

    def __init__(self, n: int, d: int, batch_size: int) -> None:
        expected = n / batch_size * (1 + math.log(batch_size))
        slots = 2 + int(min(expected, _LARGEST_FIRST_ALLOCATION / d))
        slot_info = np.zeros((slots, 4))
        slot_info[0, USERS] = n
        self.anchors: Anchors = (np.zeros((slots, d)), np.zeros(n, np.uint32), slot_info)

    def reset(self, point: Floats) -> None:
        """Let every row refer to `point`."""
        slots, slot_of, slot_info = self.anchors
        slots[0] = point
        slot_of[:] = slot_info[:] = 0
        slot_info[0, USERS], slot_info[0, LENGTH] = slot_of.size, point.size

    def grow(self) -> None:
        slots, slot_of, slot_info = self.anchors
        more = ((0, max(2, len(slots) // 2)), (0, 0))
        self.anchors = (np.pad(slots, more), slot_of, np.pad(slot_info, more))


NO_PAST = PastIterates(1, 1, 1)  # for the kernel's signature, where it keeps no past iterates
