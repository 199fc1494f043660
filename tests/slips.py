"""Slips that are easy to make and hard to see: most converge, and some need a large n or b.

`SLIPS` gives each with words that the reason must hold, if it is to lead the author to the bug.
"""

from functools import partial
from itertools import count

import numpy as np


def minibatches(n, b, m, rng, slip):
    """The rows of one step after another."""
    pool = rng.integers(n, size=(40, b))
    for t in count():
        match slip:
            case "one-minibatch-an-epoch":
                rows = pool[0] = rng.integers(n, size=b) if t % m == 0 else pool[0].copy()
            case "rows-drawn-once":
                rows = pool[t % m]
            case "pool-runs-out":
                rows = pool[t % len(pool)]
            case "byte-indices":
                rows = rng.integers(n, size=b).astype(np.uint8)
            case "one-based-rows":
                rows = rng.integers(1, n, size=b)
            case "remainder-dropped":
                rows = rng.integers(n - n % b, size=b)
            case "contiguous-rows":
                rows = (rng.integers(n) + np.arange(b)) % n
            case "repeats-dropped":
                rows = np.unique(rng.integers(n, size=b))
            case _:
                rows = rng.integers(n, size=b)
        yield rows


def svrg(problem, x, *, step, batch_size, epoch_length, rng, slip):
    m = epoch_length + (slip == "epoch-one-too-long")
    batches = minibatches(problem.n, batch_size, m, rng, slip)
    before = x
    for t, rows in enumerate(batches):
        if t % m == 0:
            snapshot = before if slip == "snapshot-one-step-old" else x
            full = problem.gradient(snapshot)
        here = x + 0.5 * (x - before) if slip == "gradient-looks-ahead" else x
        change = problem.batch_gradient(here, rows) - problem.batch_gradient(snapshot, rows)
        if slip == "correction-reversed":
            change = -change
        if slip == "mean-taken-twice":
            change = change / batch_size
        v = change + full
        if slip == "full-gradient-overwritten":
            full = v
        if slip == "clipped":
            v = v * min(1, 0.05 * problem.smoothness / np.linalg.norm(v))
        eta = step
        if slip == "step-decays":
            eta = step / (1 + 0.01 * (t // m))
        if slip == "step-halved-late" and t >= 5 * m:
            eta = step / 2
        z = x - eta * v + (0.1 * (x - before) if slip == "momentum" else 0)
        skipped = slip == "prox-once-an-epoch" and (t + 1) % m
        before, x = x, z if skipped else problem.operator.prox(z, eta)
        if slip == "prox-twice":
            x = problem.operator.prox(x, eta)
        if slip != "yields-once-an-epoch" or (t + 1) % m == 0:
            yield x


def saga(problem, x, *, step, batch_size, rng, slip):
    n = problem.n

    def gradients(x, rows):
        return np.array([problem.batch_gradient(x, [row]) for row in rows])

    def renew(x, rows):
        nonlocal mean
        fresh = gradients(x, rows)
        share = 1 / (batch_size if slip == "mean-over-b" else n)
        mean = mean + share * (fresh - table[rows]).sum(axis=0)
        table[rows] = fresh

    table = gradients(x, range(n))
    if slip == "table-in-float32":
        table = table.astype(np.float32)
    mean, renewed = table.mean(axis=0), rng.integers(n, size=batch_size)
    while True:
        rows = (
            renewed if slip == "reads-the-rows-just-renewed" else rng.integers(n, size=batch_size)
        )
        renewed = rng.integers(n, size=1 if slip == "renews-one-row" else batch_size)
        if slip == "table-written-before-use":
            renew(x, np.unique(rows))
        v = problem.batch_gradient(x, rows) - table[rows].mean(axis=0) + mean
        before, x = x, problem.operator.prox(x - step * v, step)
        if slip != "table-written-before-use":
            renew(x if slip == "table-at-the-new-point" else before, np.unique(renewed))
        yield x


_WORDS = {
    svrg: {
        "one-minibatch-an-epoch": "same rows",
        "rows-drawn-once": "same rows",
        "pool-runs-out": "same rows",
        "byte-indices": "0 to 255",
        "one-based-rows": "row 0",
        "remainder-dropped": "never draws",
        "contiguous-rows": "consecutive",
        "repeats-dropped": "rows, not",
        "epoch-one-too-long": "snapshot every",
        "snapshot-one-step-old": "snapshot is the iterate before",
        "gradient-looks-ahead": "not at the iterate",
        "correction-reversed": "sign",
        "mean-taken-twice": "divided by",
        "full-gradient-overwritten": "overwritten",
        "clipped": "clip",
        "step-decays": "decay",
        "step-halved-late": "decay",
        "momentum": "momentum",
        "prox-once-an-epoch": "skips the prox",
        "prox-twice": "prox twice",
        "yields-once-an-epoch": "after each step",
    },
    saga: {
        "mean-over-b": "mean of the table",
        "table-in-float32": "float32",
        "reads-the-rows-just-renewed": "same rows",
        "renews-one-row": "renews 1 ",
        "table-written-before-use": "written before",
        "table-at-the-new-point": "new iterate",
    },
}
SLIPS = {
    f"{method.__name__}-{slip}": (partial(method, slip=slip), words)
    for method, slips in _WORDS.items()
    for slip, words in slips.items()
}
