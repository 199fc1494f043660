"""Right solvers in forms that are hard to watch, and the known variants of the two algorithms."""

from functools import partial
from itertools import count
from types import SimpleNamespace

import numpy as np
from literal import SLOPES, prox

import proxverify as pv


def unwatched(rng):
    """A generator of the solver's own, so that only its calls show its rows."""
    return np.random.default_rng(rng.integers(2**62))


def own_gradient(problem):
    """From the data, with no call to the problem."""
    Z, y, slope = problem.rows.to_dense(), problem.labels, SLOPES[problem.loss]
    return lambda x, rows: slope(Z[rows] @ x, y[rows]) @ Z[rows] / len(rows) + problem.ridge * x


def minibatches(n, b, rng, form):
    if form == "drawn-ahead":
        while True:
            yield from rng.integers(n, size=(50, b))
    if form == "reshuffled":
        while True:
            yield from rng.permutation(n)[: n - n % b].reshape(-1, b)
    while True:
        if form == "without-replacement":
            yield rng.choice(n, b, replace=False)
        elif form == "from-floats":
            yield (n * rng.random(b)).astype(int)
        else:
            yield rng.integers(n, size=b)


def svrg(problem, x, *, step, batch_size, epoch_length, rng, form="", hidden=False, tied=None):
    """`tied` is a problem to use in place of the one that is given."""
    problem, rng = tied or problem, unwatched(rng) if hidden else rng
    n, gradient = problem.n, problem.batch_gradient
    if form == "reads-the-data":
        gradient = own_gradient(problem)
    if form == "row-by-row":

        def gradient(x, rows):
            return sum(problem.batch_gradient(x, [row]) for row in rows) / len(rows)

    if form == "yields-x0":
        yield x
    batches, epoch = minibatches(n, batch_size, rng, form), [x]
    for t in count():
        renews = rng.random() < 1 / epoch_length if form == "loopless" else t % epoch_length == 0
        if renews or not t:
            if form == "averaged":
                x = np.mean(epoch, axis=0)
            snapshot, epoch = x.copy(), []
            v = full = gradient(x, np.arange(n))
            if form == "cached":
                stored = np.array([gradient(x, [row]) for row in range(n)])
        if form == "wasteful":
            problem.objective(x), problem.gradient_mapping(x, step)
            gradient(x, rng.integers(n, size=batch_size) if t % 3 else np.arange(batch_size))
        if renews and form == "skips-the-first-minibatch":
            pass
        elif form == "cached":
            rows = next(batches)
            v = gradient(x, rows) - stored[rows].mean(axis=0) + full
        elif form == "sarah":
            rows = next(batches)
            v, snapshot = gradient(x, rows) - gradient(snapshot, rows) + v, x
        elif form == "sgd":
            v = gradient(x, next(batches))
        elif form == "gd":
            v = problem.gradient(x)
        else:
            rows = next(batches)
            v = full - gradient(snapshot, rows) + gradient(x, rows)
        if form == "in-place":
            x -= step * v
            x[:] = problem.operator.prox(x, step)
        else:
            x = problem.operator.prox(x - step * v, step)
        epoch.append(x)
        yield x


def saga(problem, x, *, step, batch_size, rng, form="", hidden=False, tied=None):
    problem, rng = tied or problem, unwatched(rng) if hidden else rng
    n, gradient = problem.n, problem.batch_gradient
    if form == "reads-the-data":
        gradient = own_gradient(problem)

    def each(x, rows):
        return np.array([gradient(x, [row]) for row in rows])

    table = np.zeros((n, *x.shape)) if form == "zero-table" else each(x, range(n))
    points, batches = [x] * n, minibatches(n, batch_size, rng, form)
    while True:
        rows = next(batches)
        renewed = rows if form in ("textbook", "zero-table", "reshuffled") else next(batches)
        renewed, mean = np.unique(renewed), table.mean(axis=0)
        if form == "stores-points":
            v = np.mean([gradient(x, [i]) - gradient(points[i], [i]) for i in rows], axis=0) + mean
        elif form == "row-by-row":
            v = (each(x, rows) - table[rows]).mean(axis=0) + mean
        else:
            v = gradient(x, rows) - table[rows].mean(axis=0) + mean
        before, x = x, problem.operator.prox(x - step * v, step)
        if form == "renews-after-yielding":
            yield x
        table[renewed] = each(before, renewed)
        for row in renewed:
            points[row] = before
        if form != "renews-after-yielding":
            yield x


def with_callback(problem, x0, *, step, batch_size, epoch_length, rng, n_iter, callback):
    x = x0
    for t, rows in enumerate(rng.integers(problem.n, size=(n_iter, batch_size))):
        if t % epoch_length == 0:
            snapshot, full = x, problem.gradient(x)
        v = problem.batch_gradient(x, rows) - problem.batch_gradient(snapshot, rows) + full
        callback(x := problem.operator.prox(x - step * v, step))
    return x


def saga_with_callback(problem, x0, *, step, batch_size, rng, n_iter, callback):
    """Reports x before each step, as loops that log often do."""
    x, iterates = x0, saga(problem, x0, step=step, batch_size=batch_size, rng=rng)
    for _ in range(n_iter):
        callback(x)
        x = next(iterates)


def around_ours(problem, x0, *, step, batch_size, epoch_length, rng, n_iter, callback):
    watch = {"trace_at": range(1, n_iter + 1), "monitor": lambda t, x: callback(x) or {}}
    pv.prox_svrg(problem, x0, step, n_iter, batch_size, epoch_length, seed=rng, **watch)


class _Inline:
    def __init__(self, problem, operator):
        self._problem, self.operator = problem, SimpleNamespace(prox=partial(prox, operator))

    def __getattr__(self, name):
        return getattr(self._problem, name)


def with_inline_prox(solver, operator):
    """The solver with the prox of `operator` written out, whatever problem it is given."""
    return lambda problem, x0, **arguments: solver(_Inline(problem, operator), x0, **arguments)


def _forms(method, matches, *forms):
    """Each with its rows drawn from `rng`, and from a generator that is not watched."""
    return {
        f"{method.__name__}-{form}{'-hidden' * hidden}": (
            partial(method, form=form, hidden=hidden),
            matches,
        )
        for form in forms
        for hidden in (False, True)
    }


_EITHER = ("drawn-ahead", "from-floats", "row-by-row")
# Each solver, and the name that it should be given.
COVERED = {
    **_forms(svrg, "Algorithm 1", *_EITHER, "cached", "in-place", "wasteful", "yields-x0"),
    **_forms(svrg, "Algorithm 1", "skips-the-first-minibatch"),
    **_forms(svrg, "Algorithm 1 without replacement", "without-replacement"),
    **_forms(saga, "Algorithm 2", *_EITHER, "stores-points", "renews-after-yielding"),
    **_forms(saga, "Algorithm 2 without replacement", "without-replacement"),
    **_forms(saga, "textbook SAGA", "textbook"),
    "svrg-reads-the-data": (partial(svrg, form="reads-the-data"), "Algorithm 1"),
    "saga-reads-the-data": (partial(saga, form="reads-the-data"), "Algorithm 2"),
    "svrg-with-callback": (with_callback, "Algorithm 1"),
    "saga-with-callback": (saga_with_callback, "Algorithm 2"),
    "svrg-around-ours": (around_ours, "Algorithm 1"),
}
NOT_COVERED = {
    **_forms(svrg, "loopless SVRG", "loopless"),
    **_forms(svrg, "Algorithm 1 with reshuffling", "reshuffled"),
    **_forms(svrg, "SVRG with an averaged snapshot", "averaged"),
    **_forms(svrg, "SARAH", "sarah"),
    **_forms(svrg, "ProxGD", "gd"),
    **_forms(svrg, "ProxSGD", "sgd"),
    **_forms(saga, "textbook SAGA with reshuffling", "reshuffled"),
    **_forms(saga, "textbook SAGA with a table that starts at zero", "zero-table"),
}
