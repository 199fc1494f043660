"""The f_i: means over the rows, a gradient that belongs to the value, and the stated L.

Each test returns what is wrong, in the user's own names and with the numbers, or None.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.problems.custom import FiniteSum
from proxverify.problems.hypotheses.region import Region
from proxverify.tolerances import (
    AT_FLOOR,
    INPUT_MISMATCH,
    NEGLIGIBLE_SLOPE,
    rounding_error,
)

_DIFFERENCE_STEPS = (1e-2, 1e-3, 1e-4, 1e-5)  # of the distance between two points of the region
_ROWS_FOR_DIFFERENCES = 24
_ROWS_FOR_SMOOTHNESS = 1000
_POWER_STEPS, _PAIR_DISTANCE = 3, 1e-3


def wrong_precision(region: Region) -> str | None:
    first, second = (region.problem.gradient(region.point()) for _ in range(2))
    varying = first[first != second]
    with np.errstate(over="ignore"):
        single, half = (varying == varying.astype(kind) for kind in (np.float32, np.float16))
    if half.all() or not single.all():  # small whole numbers fit either
        return None
    return "`gradient` has the 7 digits of float32. The checks need the 16 of float64."


def wrong_mean(region: Region) -> str | None:
    problem, x = region.problem, region.point()
    functions: dict[str, Callable[[Floats, Integers], Floats | float]] = {
        "gradient": problem.batch_gradient
    }
    if isinstance(problem, FiniteSum):
        functions["value"] = problem.batch_value
    every = np.arange(problem.n)
    first, second = region.rng.choice(problem.n, 2, replace=problem.n < 2)
    splits = [[np.array([row]) for row in (first, second, first)]]
    splits.append(np.array_split(every, min(3, problem.n)))
    for name, function in functions.items():
        for parts in splits:
            rows = np.concatenate(parts)
            whole, again = function(x, rows), function(x, rows)
            if not np.isfinite(whole).all():
                return (
                    f"`{name}` gives NaN or infinity on {_named(rows, every)}, where h is finite."
                )
            shares = [function(x, part) * part.size / rows.size for part in parts]
            mean, allowed = sum(shares), INPUT_MISMATCH * sum(map(_norm, shares))
            allowed += _negligible_slope(region) * (region.scale if name == "value" else 1)
            if not _norm(whole - again) <= allowed:
                return (
                    f"`{name}` must depend on x and the rows alone, but two equal calls differ "
                    f"by {_norm(whole - again):.3g}."
                )
            if not _norm(whole - mean) <= allowed:
                return (
                    f"`{name}` must be the mean over the rows, repeats included. On "
                    f"{_named(rows, every)} it has size {_norm(whole):.6g}; the mean of its "
                    f"results on parts of them has size {_norm(mean):.6g}, and lies "
                    f"{_norm(whole - mean):.3g} away."
                )
    return None


def wrong_gradient(region: Region) -> str | None:
    for where, value, gradient in _components(region):
        # Along a chord of the domain, since f need not be defined outside it.
        start, end = region.point(), region.point()
        x, chord = (start + end) / 2, end - start
        if not (length := _norm(chord)):
            continue
        at_x, level = gradient(x), abs(value(x))
        stated = float(at_x @ chord) / length
        slopes = [
            (value(x + t * chord) - value(x - t * chord)) / (2 * t * length)
            for t in _DIFFERENCE_STEPS
        ]
        allowed = INPUT_MISMATCH * _norm(at_x) + _negligible_slope(region)
        allowed += rounding_error(level, region.problem.precision) / (
            _DIFFERENCE_STEPS[-1] * length
        )
        # Two neighbouring step sizes show the error of the differences themselves.
        if not any(abs(a - stated) <= allowed + 2 * abs(a - b) for a, b in pairwise(slopes)):
            return (
                f"`gradient` is not the gradient of `value`. On {where}, along a random "
                f"direction, it gives the slope {stated:.7g}; finite differences of `value` give "
                f"{slopes[-2]:.7g}."
            )
    return None


def wrong_smoothness(region: Region) -> str | None:
    problem = region.problem
    stated = np.minimum(problem.row_smoothness, problem.smoothness)
    rows = region.rng.permutation(max(problem.n, _ROWS_FOR_SMOOTHNESS // 10)) % problem.n
    rows = np.append(rows[:_ROWS_FOR_SMOOTHNESS], problem.row_smoothness.argmax())
    points = [region.point() for _ in range(16)]
    seen = np.array([_steepness(region, int(row), points[k % 16]) for k, row in enumerate(rows)])
    worst = int(np.argmax(seen - stated[rows] * (1 + INPUT_MISMATCH)))  # NaN comes first
    row = rows[worst]
    if np.isnan(seen[worst]):
        return f"`gradient` gives NaN or infinity on row {row}, where h is finite."
    if seen[worst] <= stated[row] * (1 + INPUT_MISMATCH):
        return None
    return (
        f"`smoothness` = {stated[row]:.6g} is too small: on row {row}, two points have "
        f"‖∇f_i(x) − ∇f_i(y)‖ = {seen[worst]:.6g}·‖x − y‖. L must hold for every single f_i, "
        "not only for their mean."
    )


def _negligible_slope(region: Region) -> float:
    return NEGLIGIBLE_SLOPE * region.problem.smoothness * region.scale


def _steepness(region: Region, row: int, x: Floats) -> float:
    """Power steps on ∇²f_i(x), as one random pair would see only 1/√d of its norm."""
    rows = np.array([row])
    at_x = region.problem.batch_gradient(x, rows)
    direction, steepest, reach = region.direction(), 0.0, _PAIR_DISTANCE * region.scale
    for _ in range(_POWER_STEPS):
        y = region.feasible(x + reach * direction)
        change = region.problem.batch_gradient(y, rows) - at_x
        size, distance = _norm(change), _norm(y - x)
        if not np.isfinite(size):
            return np.nan
        if not size or distance < 1e-3 * reach:
            break
        rounding = AT_FLOOR * rounding_error(_norm(at_x), region.problem.precision)
        steepest = max(steepest, (size - rounding) / distance)
        direction = change / size
    return steepest


def _components(
    region: Region,
) -> Iterator[tuple[str, Callable[[Floats], float], Callable[[Floats], Floats]]]:
    problem = region.problem
    for _ in range(3):
        yield "all rows", problem.smooth_value, problem.gradient
    if isinstance(problem, FiniteSum):
        for row in region.rng.permutation(problem.n)[:_ROWS_FOR_DIFFERENCES]:
            value = partial(problem.batch_value, rows=row)
            yield f"row {row}", value, partial(problem.batch_gradient, rows=row)


def _named(rows: Integers, every: Integers) -> str:
    return "all rows" if np.array_equal(rows, every) else f"the rows {rows.tolist()}"


def _norm(values: Floats | float) -> float:
    return float(np.linalg.norm(values))
