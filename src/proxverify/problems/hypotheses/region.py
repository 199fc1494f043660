"""Where the hypotheses are tested: near given points, and never outside the domain of h."""

from collections.abc import Sequence

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.problems.reference import into_domain
from proxverify.tolerances import input_mismatch

_SPREAD = 0.1


class Region:
    """Draws points around the segments between `anchors`, such as a start and a minimizer."""

    def __init__(self, problem: BaseProblem, anchors: Sequence[Floats]) -> None:
        self.problem, self.rng = problem, np.random.default_rng(0)
        self.mismatch = input_mismatch(problem.precision)
        self._anchors = np.array(anchors)
        self.scale = float(np.linalg.norm(self._anchors, axis=1).max())
        if not self.scale:  # around 0, the length of a gradient step is the only scale there is
            step = float(np.linalg.norm(problem.gradient(anchors[0]))) / problem.smoothness
            self.scale = step if 0 < step < np.inf else 1.0

    def direction(self) -> Floats:
        direction = self.rng.standard_normal(self.problem.d)
        return direction / np.linalg.norm(direction)

    def feasible(self, x: Floats) -> Floats:
        return into_domain(self.problem, x)

    def point(self) -> Floats:
        centre = self.rng.dirichlet(np.full(len(self._anchors), 0.5)) @ self._anchors
        # A single projection would often land on the boundary.
        ends = [self.feasible(centre + _SPREAD * self.scale * self.direction()) for _ in range(2)]
        return (ends[0] + ends[1]) / 2
