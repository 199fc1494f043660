"""A user's own problem as an instance: a start, a reference minimizer, and tested hypotheses."""

import math
from typing import NamedTuple

import numpy as np

from proxverify import arrays, tolerances
from proxverify.arrays import Floats
from proxverify.claims.claim import OwnProblem
from proxverify.instances.instance import BaseInstance
from proxverify.instances.near import near_start
from proxverify.problems.base import BaseProblem
from proxverify.problems.hypotheses import bounds, inputs
from proxverify.problems.models import uniform_start
from proxverify.problems.reference import find_reference, into_domain


class Refuted(NamedTuple):
    """A hypothesis that one of the user's inputs fails."""

    hypothesis: str
    reason: str


def own_instance(own: OwnProblem) -> BaseInstance | Refuted:
    problem = own.problem
    x0 = _default_start(problem) if own.x0 is None else arrays.vector("x0", own.x0, problem.d)
    # The descent trusts the inputs, so they are tested before it, and again where it has led.
    if fault := inputs.first_fault(problem, [x0]):
        return Refuted(*fault)
    reference = find_reference(problem, x0)
    lowest = reference.optimum.upper
    if not math.isfinite(lowest):
        return Refuted("F* is finite", "F is not bounded below: a descent from `x0` never ends.")
    if fault := inputs.first_fault(problem, [x0, reference.minimizer]):
        return Refuted(*fault)
    near = near_start(problem, x0, reference.minimizer)
    if refuted := below_the_bound(problem, lowest, near.f_error):
        return refuted
    if reason := bounds.wrong_mu(problem, lowest, near.f_error, reference.path):
        return Refuted("(6) at the iterates", reason)
    return BaseInstance(own.name, problem, reference.optimum, x0, near)


def below_the_bound(problem: BaseProblem, lowest: float, f_error: float) -> Refuted | None:
    reason = bounds.wrong_lower_bound(problem, lowest, f_error)
    return Refuted("the lower bound holds", reason) if reason else None


def _default_start(problem: BaseProblem) -> Floats:
    """(1, …, 1)/√d or, if that is stationary, a random point; either is moved into h's domain."""
    x = uniform_start(problem.d)
    if not math.isfinite(problem.operator.value(x)):
        x = _inside(problem, x)
    step = 1 / problem.smoothness
    move = step * np.linalg.norm(problem.gradient_mapping(x, step))
    if move <= tolerances.STATIONARY_START * np.linalg.norm(x):
        return _inside(problem, np.random.default_rng(0).standard_normal(x.size) * x.size**-0.5)
    return x


def _inside(problem: BaseProblem, x: Floats) -> Floats:
    moved = into_domain(problem, x)
    return moved if np.isfinite(moved).all() else x  # the tests then name the broken prox
