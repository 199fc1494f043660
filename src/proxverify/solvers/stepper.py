"""The reference gradients of a stochastic method, and the kernel that steps with them."""

from typing import Literal

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.losses import NEGATIVE_SQUARE
from proxverify.problems.operators import L1, NonNegativeBall, NoPenalty
from proxverify.problems.problem import Problem
from proxverify.solvers.kernels.batch import Draws, State
from proxverify.solvers.kernels.dense import dense_steps
from proxverify.solvers.kernels.lazy_ball import lazy_ball_steps
from proxverify.solvers.kernels.lazy_l1 import lazy_l1_steps
from proxverify.solvers.kernels.ridge import ridge_steps
from proxverify.solvers.sampling import Sampler

Path = Literal["dense", "lazy-ball", "lazy-l1", "ridge"]

# Columns per non-zero of a step above which a lazy kernel beats the vectorized O(d) one.
LAZY_BALL_FROM = 2.0
LAZY_L1_FROM = 12.0


def choose_path(problem: Problem, x: Floats, slopes: Floats, rows_per_step: int) -> Path:
    """The cheapest kernel that is exact for this problem and this start."""
    if problem.ridge:
        return "ridge"
    sparsity = problem.d * problem.n / (rows_per_step * max(problem.rows.nonzeros, 1))
    if isinstance(problem.operator, L1 | NoPenalty) and sparsity >= LAZY_L1_FROM:
        return "lazy-l1"
    if (
        isinstance(problem.operator, NonNegativeBall)
        and sparsity >= LAZY_BALL_FROM
        and problem.loss == NEGATIVE_SQUARE
        and problem.rows.non_negative
        and not problem.labels.any()
        and x.min() >= 0
        and slopes.max() <= 0
    ):
        return "lazy-ball"
    return "dense"


class Stepper:
    """Moves `x` in place. Row i's reference gradient is slopes_i·z_i + γ·α_i, and g their mean.

    They start at 0, which makes a step ProxSGD's, or from a given `table` of slopes.
    """

    def __init__(
        self, problem: Problem, x: Floats, sampler: Sampler, table: Floats | None = None
    ) -> None:
        self._problem, self._x, self._sampler = problem, x, sampler
        self.slopes = np.zeros(problem.n) if table is None else table
        self.g = np.zeros(problem.d) if table is None else problem.mean_row(table)
        self.seen = np.empty(0)
        self.path = choose_path(problem, x, self.slopes, sampler.width)
        self._fresh = np.empty(sampler.width)
        if self.path == "lazy-l1":
            self._room = np.zeros((4, problem.d))
        if self.path == "ridge":
            self._anchors = _Anchors(problem.n, problem.d)

    def refer_to_current_point(self) -> None:
        """Take every row's reference gradient at x: n IFO calls."""
        self.slopes, self.g = self._problem.slopes_and_gradient(self._x)
        if self.path == "ridge":
            self._anchors.reset(self._x)

    def take(self, n_steps: int, step: float) -> None:
        problem, sampler, x = self._problem, self._sampler, self._x
        data, loss, operator = problem.data, problem.loss.code, problem.operator.packed
        state = (self.slopes, self.g, self.seen, self._fresh)
        while n_steps:
            samples = sampler.take(n_steps)
            n_steps -= samples.size // sampler.width
            draws = (samples, sampler.batch_size, sampler.width, sampler.weights)
            if self.path == "lazy-ball":
                lazy_ball_steps(data, draws, state, step, x)
            elif self.path == "lazy-l1":
                lazy_l1_steps(data, loss, operator[1], draws, state, step, x, self._room)
            elif self.path == "ridge":
                self._anchors.take(problem, draws, state, step, x)
            else:
                dense_steps(data, loss, operator, draws, state, step, x)


class _Anchors:
    """The distinct points among the α_i: at most n, and about (n/b)·(1 + log b) in ProxSAGA."""

    def __init__(self, n: int, d: int) -> None:
        self._points = np.zeros((2, d))
        self._slot_of = np.zeros(n, np.uint32)
        self._users = np.array([n, 0], np.int64)
        self._sums = np.zeros((2, d))

    def reset(self, point: Floats) -> None:
        self._points[0] = point
        self._slot_of[:] = self._users[:] = 0
        self._users[0] = self._slot_of.size

    def take(self, problem: Problem, draws: Draws, state: State, step: float, x: Floats) -> None:
        parts = (problem.data, problem.loss.code, problem.operator.packed)
        while True:
            shares = np.zeros((2, self._users.size))
            anchors = (self._points, self._slot_of, self._users, shares, self._sums)
            used = ridge_steps(*parts, draws, state, step, x, problem.ridge, anchors)
            if used == draws[0].size:
                return
            draws = (draws[0][used:], *draws[1:])
            more = max(2, self._users.size // 2)
            self._points = np.pad(self._points, ((0, more), (0, 0)))
            self._users = np.pad(self._users, (0, more))
