"""A wrong reading of Algorithm 2, which the errata explain and a control has to reject."""

from typing import Any

import numpy as np

from proxverify.arrays import Floats
from proxverify.problems.problem import Problem
from proxverify.solvers.run import Result, Run
from proxverify.solvers.sampling import Sampler
from proxverify.solvers.stepper import Stepper


def multiset_saga(
    problem: Problem, x0: Floats, step: float, n_iter: int, batch_size: int, **watch: Any
) -> Result:
    """Algorithm 2 with line 8 read literally: g moves once for every draw of an index."""
    run = Run(problem, x0, step, n_iter, **watch)
    draws = run.rng.integers(problem.n, size=(n_iter, 2, batch_size))
    stepper = Stepper(problem, run.x, Sampler(problem, run.rng, n_iter, None, draws, sets=2))
    stepper.refer_to_current_point()
    run.ifo += problem.n
    matrix = problem.rows.to_dense()

    def take(n_steps: int) -> None:
        for _, renewed in draws[run.t : run.t + n_steps]:
            before = stepper.slopes.copy()
            stepper.take(1, step)
            repeats = np.bincount(renewed, minlength=problem.n) - 1
            stepper.g += (repeats * (stepper.slopes - before)) @ matrix / problem.n

    run.advance(n_iter, take, 2 * batch_size)
    return run.result()
