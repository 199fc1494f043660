"""With a constant minibatch, ProxSGD's ‖G‖ at its own step need not vanish.

f₁ = 3x and f₂ = −x over x ≥ 0, from the minimizer x⁰ = 0. With probability 2^−b a minibatch holds
only f₂ and x moves to η_t or beyond, where ‖G‖ = 1 for every step of at most η_t. The iterates
themselves do tend to the minimizer as the steps fall.
"""

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import TypedDict

import numpy as np

from proxverify.arrays import Floats
from proxverify.evidence.streams import stream
from proxverify.problems.losses import NEGATIVE_SQUARE
from proxverify.problems.operators import Box
from proxverify.problems.problem import Problem
from proxverify.solvers.run import Result
from proxverify.solvers.sgd import prox_sgd
from proxverify.solvers.svrg import prox_svrg

BATCH_SIZES = (1, 2, 4)
EXACT_STEPS, RUN_STEPS, _EPOCH = 50, 4000, 100
_FIRST_STEP, _DECAY = 0.5, 1.0


class Outcome(TypedDict):
    """E‖G‖² at iterate `exact_steps`, and means of ‖G‖² over the second half of one run each.

    `distance` is the mean of x − x* there, under falling steps.
    """

    batch_size: int
    exact_steps: int
    run_steps: int
    floor: float
    exact: float
    constant_step: float
    falling_step: float
    fixed_measure: float
    svrg: float
    distance: float


def linear_problem() -> Problem:
    """The ridge cancels the square of the loss −s² − y·s, which leaves f_i = −y_i·x."""
    return Problem(np.ones((2, 1)), NEGATIVE_SQUARE, Box(0, math.inf), [-3, 1], ridge=2)


def exact_stationarity(b: int, n_iter: int) -> list[Fraction]:
    """E‖G_η(x_t)‖² for t = 1, …, T and any constant η, over all paths. x counts units of η/b."""
    paths, means = Counter({0: 1}), []
    for t in range(1, n_iter + 1):
        before, paths = paths, Counter()
        for x, ways in before.items():
            for draws_of_f1 in range(b + 1):
                paths[max(0, x + b - 4 * draws_of_f1)] += ways * math.comb(b, draws_of_f1)
        squares = sum(ways * min(x, b) ** 2 for x, ways in paths.items())
        means.append(Fraction(squares, b**2 * 2 ** (b * t)))
    return means


def demonstrate(b: int) -> Outcome:
    problem, late = linear_problem(), range(RUN_STEPS // 2, RUN_STEPS)
    falling = _FIRST_STEP / (1 + _DECAY * (np.array(late) // problem.n))

    def iterates(solver: Callable[..., Result], **options: float) -> Floats:
        return solver(
            problem,
            [0],
            _FIRST_STEP,
            RUN_STEPS,
            b,
            seed=stream(0, "counterexample", str(b)),
            trace_at=late,
            monitor=lambda t, x: {"x": x[0]},
            **options,
        ).trace["x"]

    def level(x: Floats, steps: Floats | float) -> float:
        return float(np.mean(np.minimum(x / steps, 1) ** 2))  # ∇f = 1, so G = min(x/η, 1)

    slowing = iterates(prox_sgd, decay=_DECAY)
    return Outcome(
        batch_size=b,
        exact_steps=EXACT_STEPS,
        run_steps=RUN_STEPS,
        floor=2.0**-b,
        exact=float(exact_stationarity(b, EXACT_STEPS)[-1]),
        constant_step=level(iterates(prox_sgd), _FIRST_STEP),
        falling_step=level(slowing, falling),
        fixed_measure=level(slowing, _FIRST_STEP),
        svrg=level(iterates(prox_svrg, epoch_length=_EPOCH), _FIRST_STEP),
        distance=float(slowing.mean()),
    )
