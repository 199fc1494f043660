"""ProxSVRG and ProxSAGA as plain generators: right, with harmless changes, and with one slip."""

from functools import partial

import numpy as np


def draw(problem, size, rng, slip):
    n = problem.n
    if slip == "first-half-only":
        return rng.integers(n // 2, size=size)
    if slip == "never-the-last-row":
        return rng.integers(n - 1, size=size)
    if slip == "favours-early-rows":
        return (n * rng.random(size) ** 2).astype(int)
    if slip == "without-replacement":
        return rng.choice(n, size, replace=False)
    return rng.integers(n, size=size)


def move(problem, x, v, step, rng, slip):
    prox = problem.operator.prox
    match slip:
        case "prox-without-the-step":
            return prox(x - step * v, 1.0)
        case "prox-before-the-step":
            return prox(x, step) - step * v
        case "half-the-step":
            return prox(x - step / 2 * v, step / 2)
        case "small-bias":
            v = v + 1e-6
        case "weight-decay":
            v = v + 1e-5 * x
        case "small-noise":
            v = v + 1e-5 * rng.standard_normal(x.size)
        case "single-precision":
            return prox((x - step * v).astype(np.float32), step)
    return prox(x - step * v, step)


def svrg(problem, x0, *, step, batch_size, epoch_length, rng, slip=None):
    x = snapshot = x0
    full = problem.gradient(x)
    while True:
        if slip not in ("snapshot-never-renewed", "only-the-gradient-renewed"):
            snapshot = x
        if slip not in ("snapshot-never-renewed", "only-the-snapshot-renewed"):
            full = problem.gradient(x)
        if slip == "full-gradient-from-half":
            full = problem.batch_gradient(x, np.arange(problem.n // 2))
        if slip == "full-gradient-over-n-plus-1":
            full = full * problem.n / (problem.n + 1)
        for _ in range(epoch_length):
            rows = draw(problem, batch_size, rng, slip)
            others = draw(problem, batch_size, rng, slip) if slip == "two-minibatches" else rows
            change = problem.batch_gradient(x, rows) - problem.batch_gradient(snapshot, others)
            if slip == "correction-over-n":
                change = change * batch_size / problem.n
            if slip == "snapshot-follows-x":
                snapshot = x
            yield (x := move(problem, x, change + full, step, rng, slip))


def row_gradients(problem, x, rows):
    if not hasattr(problem, "rows"):
        return np.array([problem.batch_gradient(x, [row]) for row in rows])
    from proxverify.solvers.pseudocode import SLOPES

    if not hasattr(problem, "dense"):
        problem.dense = problem.rows.to_dense()
    z = problem.dense[rows]
    return SLOPES[problem.loss](z @ x, problem.labels[rows])[:, None] * z + problem.ridge * x


def saga(problem, x0, *, step, batch_size, rng, slip=None):
    x, n = x0, problem.n
    table = row_gradients(problem, x, np.arange(n)) * (slip != "table-starts-at-zero")
    mean = table.mean(axis=0)
    while True:
        rows, renewed = (draw(problem, batch_size, rng, slip) for _ in range(2))
        renewed = rows if slip == "one-minibatch" else renewed
        renewed = renewed if slip == "repeats-count-twice" else np.unique(renewed)
        changes = row_gradients(problem, x, rows) - table[rows]
        v = changes.sum(axis=0) / (n if slip == "sag" else batch_size) + mean
        fresh = row_gradients(problem, x, renewed)
        if slip == "mean-updated-too-late":
            table[renewed] = fresh
        if slip != "table-never-renewed":
            mean = mean + (fresh - table[renewed]).sum(axis=0) / (
                n - (slip == "mean-over-n-less-1")
            )
            table[renewed] = fresh
        yield (x := move(problem, x, v, step, rng, slip))


def variants(method, *slips):
    return {f"{method.__name__}-{slip}": partial(method, slip=slip) for slip in slips}


RIGHT = {
    "svrg": svrg,
    "saga": saga,
    **variants(svrg, "without-replacement"),
    **variants(saga, "one-minibatch"),
}
FAULTY = {
    **variants(
        svrg,
        "snapshot-never-renewed",
        "only-the-gradient-renewed",
        "only-the-snapshot-renewed",
        "snapshot-follows-x",
        "full-gradient-from-half",
        "full-gradient-over-n-plus-1",
        "two-minibatches",
        "correction-over-n",
        "first-half-only",
        "never-the-last-row",
        "favours-early-rows",
        "prox-without-the-step",
        "prox-before-the-step",
        "half-the-step",
        "small-bias",
        "weight-decay",
        "small-noise",
        "single-precision",
    ),
    **variants(
        saga,
        "table-never-renewed",
        "table-starts-at-zero",
        "repeats-count-twice",
        "mean-updated-too-late",
        "mean-over-n-less-1",
        "sag",
        "first-half-only",
        "small-bias",
    ),
}
