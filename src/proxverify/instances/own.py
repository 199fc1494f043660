"""A user's own problem as an instance: a start, a reference minimizer, and tested hypotheses."""

import math
from typing import NamedTuple

import numpy as np

from proxverify import tolerances
from proxverify.arrays import Floats
from proxverify.claims.claim import OwnProblem
from proxverify.instances.instance import BaseInstance
from proxverify.instances.near import near_start
from proxverify.problems.base import BaseProblem
from proxverify.problems.hypotheses import bounds, estimates, inputs
from proxverify.problems.models import uniform_start
from proxverify.problems.reference import find_reference, into_domain


class Refuted(NamedTuple):
    """A hypothesis that one of the user's inputs fails."""

    hypothesis: str
    reason: str


_FLAT = Refuted(
    "L is known", "No ∇f_i changes near `x0`, so L cannot be estimated: give `smoothness`."
)


def own_instance(own: OwnProblem) -> BaseInstance | Refuted:
    problem, x0 = _completed(own)
    if not problem.smoothness:
        return _FLAT
    # The descent trusts the inputs, so they are tested before it, and again where it has led.
    if fault := inputs.first_fault(problem, [x0]):
        return Refuted(*fault)
    reference = find_reference(problem, x0)
    if problem.estimates_smoothness and math.isfinite(reference.optimum.upper):
        problem = _estimated(problem, [x0, reference.minimizer])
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


def _completed(own: OwnProblem) -> tuple[BaseProblem, Floats]:
    """The problem with its precision and a first L, and the start."""
    problem, unknown = own.problem, own.problem.estimates_smoothness
    if unknown:
        problem = estimates.with_smoothness(problem)
    x0 = _feasible_start(problem) if own.x0 is None else np.array(own.x0)
    problem = estimates.at_its_precision(problem, x0)
    if unknown:
        problem = _estimated(problem, [x0])
    if own.x0 is None and problem.smoothness and _is_stationary(problem, x0):
        x0 = _inside(problem, np.random.default_rng(0).standard_normal(x0.size) * x0.size**-0.5)
    return problem, x0


def _estimated(problem: BaseProblem, anchors: list[Floats]) -> BaseProblem:
    """Where there is no finite estimate, the tests of the inputs go on to name the cause."""
    smoothness = estimates.estimate_smoothness(problem, anchors)
    return estimates.with_smoothness(problem, smoothness) if smoothness < math.inf else problem


def below_the_bound(problem: BaseProblem, lowest: float, f_error: float) -> Refuted | None:
    reason = bounds.wrong_lower_bound(problem, lowest, f_error)
    return Refuted("the lower bound holds", reason) if reason else None


def _feasible_start(problem: BaseProblem) -> Floats:
    x = uniform_start(problem.d)
    return x if math.isfinite(problem.operator.value(x)) else _inside(problem, x)


def _is_stationary(problem: BaseProblem, x: Floats) -> bool:
    step = 1 / problem.smoothness
    move, size = step * np.linalg.norm(problem.gradient_mapping(x, step)), np.linalg.norm(x)
    return bool(move <= max(tolerances.STATIONARY_START, problem.precision) * size)


def _inside(problem: BaseProblem, x: Floats) -> Floats:
    moved = into_domain(problem, x)
    return moved if np.isfinite(moved).all() else x  # the tests then name the broken prox
