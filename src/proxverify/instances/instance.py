"""A problem together with its two starts and the interval that holds F*."""

from dataclasses import dataclass
from functools import cached_property

from proxverify.arrays import Floats
from proxverify.instances.near import NearStart, near_start
from proxverify.problems import models
from proxverify.problems.base import BaseProblem
from proxverify.problems.optimum import Optimum
from proxverify.problems.problem import Problem
from proxverify.problems.reference import find_reference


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
