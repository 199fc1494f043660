"""The choice between the compiled kernels and NumPy."""

from copy import copy
from typing import cast

from numpy.typing import ArrayLike

from proxverify import arrays
from proxverify.arrays import Floats
from proxverify.problems.base import BaseProblem
from proxverify.problems.operators import NoPenalty
from proxverify.problems.problem import Problem
from proxverify.solvers.numpy_stepper import NumpyStepper
from proxverify.solvers.sampling import Sampler
from proxverify.solvers.stepper import Stepper


def make_stepper(
    problem: BaseProblem, x: Floats, sampler: Sampler, table: ArrayLike | None = None
) -> Stepper | NumpyStepper:
    checked = None if table is None else arrays.finite("table", table, table_shape(problem))
    if not is_linear_model(problem):
        return NumpyStepper(problem, x, sampler, checked)
    kind = Stepper if problem.compiled else _OwnProxStepper
    return kind(cast(Problem, problem), x, sampler, checked)


def table_shape(problem: BaseProblem) -> tuple[int, ...]:
    """ProxSAGA holds a slope for each row of a linear model, and otherwise a gradient."""
    return (problem.n,) if is_linear_model(problem) else (problem.n, problem.d)


def is_linear_model(problem: BaseProblem) -> bool:
    """False for a subclass with its own minibatch gradient, which the kernels would ignore."""
    own = getattr(type(problem), "batch_gradient", Problem.batch_gradient)
    return hasattr(problem, "data") and own is Problem.batch_gradient


class _OwnProxStepper(Stepper):
    """A kernel makes each step with h = 0, and Python the prox. The table stays of size n."""

    def __init__(self, problem: Problem, x: Floats, sampler: Sampler, table: Floats | None) -> None:
        smooth = copy(problem)
        smooth.operator = NoPenalty()
        super().__init__(smooth, x, sampler, table)
        self._iterate, self._prox = x, problem.operator.prox

    def take(self, n_steps: int, step: float) -> None:
        for _ in range(n_steps):
            super().take(1, step)
            self._iterate[:] = self._prox(self._iterate, step)
