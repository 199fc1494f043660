"""All tests of a problem's inputs, in the order in which each relies on those before it."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.problems.hypotheses import proximal, smooth
from proxverify.problems.hypotheses.region import Region

_TESTS: dict[str, Callable[[Region], str | None]] = {
    "the prox belongs to h": proximal.wrong_prox,
    "means over the rows": smooth.wrong_mean,
    "the gradient belongs to the value": smooth.wrong_gradient,
    "the gradient is continuous": smooth.wrong_continuity,
}
_OF_STATED_L = {"L holds on sampled pairs": smooth.wrong_smoothness}


def tests_of(problem: BaseProblem) -> dict[str, Callable[[Region], str | None]]:
    return _TESTS if problem.estimates_smoothness else _TESTS | _OF_STATED_L


def first_fault(problem: BaseProblem, anchors: Sequence[Floats]) -> tuple[str, str] | None:
    """The first hypothesis that fails around `anchors`, and why. The first anchor is x⁰."""
    if message := _wrong_start(problem, anchors[0]):
        return "F(x⁰) is finite", message
    for hypothesis, test in tests_of(problem).items():
        with np.errstate(all="ignore"):
            if message := test(Region(problem, anchors)):
                return hypothesis, message
    return None


def _wrong_start(problem: BaseProblem, x0: Floats) -> str | None:
    if not math.isfinite(value := problem.operator.value(x0)):
        return f"`x0` must lie where h is finite, but the operator's `value` is {value} there."
    if not math.isfinite(value := problem.smooth_value(x0)):
        return f"`value` is {value} at `x0`."
    return None
