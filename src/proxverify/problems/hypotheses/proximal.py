"""h: a prox that belongs to its value function.

For a convex h, p = prox(z, step) exactly if h(y) ≥ h(p) + ⟨z − p, y − p⟩/step for every y.
"""

import math
from collections.abc import Iterator

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.hypotheses.region import Region
from proxverify.tolerances import CLEAR_EXCESS, rounding_error

_STEPS = (1e-3, 0.3, 3.0)  # of 1/L
_DISTANCES = (0.01, 0.3, 3.0)  # from the domain, in the region's scale
_REPEATS = 4


def wrong_prox(region: Region) -> str | None:
    operator = region.problem.operator
    inputs = [
        (
            region.point() + distance * region.scale * region.direction(),
            rho / region.problem.smoothness,
        )
        for rho in _STEPS
        for distance in _DISTANCES * _REPEATS
    ]
    outputs = [np.asarray(operator.prox(z.copy(), step)) for z, step in inputs]
    if not np.isfinite(outputs).all():
        return "The operator's `prox` gives NaN or infinity for a finite point."
    for (z, step), p in zip(inputs, outputs, strict=True):
        at_p, slope = operator.value(p), (z - p) / step
        if not math.isfinite(at_p):
            return (
                f"The operator's `value` is {at_p} at a result of its `prox`, for step = "
                f"{step:.3g}. The prox must land where h is finite; let the test of a constraint "
                "allow for rounding, as in `norm(x) <= 1 + 1e-9`, or 1e-6 in float32."
            )
        norms = np.linalg.norm([z, p, slope], axis=1)
        for y in _rivals(region, z, p, outputs):
            at_y, least = operator.value(y), at_p + float(slope @ (y - p))
            distance = np.linalg.norm(y - p)
            # A constraint's own allowance for rounding lets y lie a little outside.
            slack = region.mismatch * (abs(at_p) + norms[2] * (distance + norms[1]))
            slack += (
                CLEAR_EXCESS * rounding_error(norms[0], region.problem.precision) / step * distance
            )
            if not at_y >= least - slack:
                return (
                    "The operator's `prox` is not the prox of its `value`, or h is not convex. "
                    f"With p = prox(x, {step:.3g}), every y must have h(y) ≥ h(p) + "
                    f"⟨x − p, y − p⟩/step, but one has {at_y:.7g} < {least:.7g}."
                )
    return None


def _rivals(region: Region, z: Floats, p: Floats, outputs: list[Floats]) -> Iterator[Floats]:
    others = [outputs[k] for k in region.rng.integers(len(outputs), size=4)]
    for target in (z, np.zeros(z.size), p + region.scale * region.direction(), *others):
        for share in (1.0, 0.1, 0.01, -0.01, -0.1):
            yield p + share * (target - p)
