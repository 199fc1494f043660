"""ProxSVRG, Algorithm 1."""

from collections.abc import Iterable
from functools import partial

from numpy.typing import ArrayLike

from proxverify import arrays
from proxverify.problems.base import BaseProblem, check_problem
from proxverify.solvers.run import Monitor, Result, Run, Seed
from proxverify.solvers.sampling import Sampler, Sampling
from proxverify.solvers.stepping import make_stepper


def prox_svrg(
    problem: BaseProblem,
    x0: ArrayLike,
    step: float,
    n_iter: int,
    batch_size: int | None = None,
    epoch_length: int | None = None,
    *,
    seed: Seed = 0,
    samples: ArrayLike | None = None,
    sampling: Sampling = "uniform",
    trace_at: Iterable[int] | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """v = mean_{i∈I}(∇f_i(x) − ∇f_i(x̃)) + ∇f(x̃), for ⌈T/m⌉ whole epochs. By default m = n."""
    check_problem(problem)
    m = problem.n if epoch_length is None else arrays.count("epoch_length", epoch_length)
    epochs = -(-arrays.count("n_iter", n_iter) // m)  # line 1
    run = Run(problem, x0, step, epochs * m, seed, trace_at, monitor)
    sampler = Sampler(problem, run.rng, run.n_iter, batch_size, samples, sampling)
    stepper = make_stepper(problem, run.x, sampler)
    take = partial(stepper.take, step=run.step)
    for _ in range(epochs):
        stepper.refer_to_current_point()  # lines 4 and 10
        run.ifo += problem.n
        # Lines 5 to 9. The paper's O(d)-memory method computes ∇f_i(x̃) again, so we count it.
        run.advance(m, take, ifo_per_step=2 * sampler.batch_size)
    return run.result()  # line 12
