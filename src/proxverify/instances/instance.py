"""A problem together with its two starts and the interval that holds F*."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from proxverify.arrays import Floats
from proxverify.problems import models
from proxverify.problems.base import BaseProblem
from proxverify.problems.optimum import Optimum
from proxverify.problems.problem import Problem
from proxverify.problems.reference import find_reference

NEAR_GAP = 1e-10  # of max(1, |F|): ten orders below the usual gap, and five above rounding
_BISECTIONS = 12


class NearStart(NamedTuple):
    """`lowest` is F at the local minimizer that `x` is near."""

    x: Floats
    lowest: float


def near_start(problem: BaseProblem, x0: Floats, minimizer: Floats) -> NearStart:
    """On the segment from `minimizer` to x0, which keeps it feasible."""
    lowest = problem.objective(minimizer)
    target = lowest + NEAR_GAP * max(1.0, abs(lowest))
    near, far = -16.0, 0.0  # powers of ten of the share of the segment
    for _ in range(_BISECTIONS):
        middle = (near + far) / 2
        above = problem.objective(minimizer + 10**middle * (x0 - minimizer)) > target
        near, far = (near, middle) if above else (middle, far)
    return NearStart(minimizer + 10**far * (x0 - minimizer), lowest)


@dataclass(frozen=True)
class BaseInstance:
    """By default runs start at (1, …, 1)/√d, and the near start is found when it is needed."""

    name: str
    problem: BaseProblem
    optimum: Optimum
    start: Floats | None = None
    known_near: NearStart | None = None

    @property
    def x0(self) -> Floats:
        return models.uniform_start(self.problem.d) if self.start is None else self.start.copy()

    @cached_property
    def near(self) -> NearStart:
        return self.known_near or near_start(
            self.problem, self.x0, find_reference(self.problem, self.x0).minimizer
        )


@dataclass(frozen=True)
class Instance(BaseInstance):
    """Of a built-in problem, whose rows can be read."""

    problem: Problem
