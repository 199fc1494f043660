"""Problems and solvers as a user would write them."""

import numpy as np
from literal import SLOPES, prox

import proxverify as pv

VALUES = {
    pv.NEGATIVE_SQUARE: lambda s, y: -s * (s + y),
    pv.SQUARED_ERROR: lambda s, y: (s - y) ** 2 / 2,
    pv.SIGMOID: lambda s, y: (1 - np.tanh(y * s / 2)) / 2,
    pv.LOGISTIC: lambda s, y: np.logaddexp(0, -y * s),
}


def data(n=300, d=8, seed=0):
    """Unit rows and signs."""
    rng = np.random.default_rng(seed)
    rows = pv.normalize(rng.standard_normal((n, d)) / np.arange(1, d + 1) + 0.3)
    return rows, np.sign(rows @ rng.standard_normal(d) + 0.3 * rng.standard_normal(n))


def own_operator(operator):
    return pv.CustomOperator(value=operator.value, prox=lambda x, step: prox(operator, x, step))


def parts_of(problem, dtype=np.float64):
    """The arguments of a FiniteSum that spells out a built-in problem, and computes in `dtype`."""
    Z, y = problem.rows.to_dense().astype(dtype), problem.labels.astype(dtype)
    loss, ridge = problem.loss, float(problem.ridge)

    def value(x, rows):
        x = x.astype(dtype)
        return VALUES[loss](Z[rows] @ x, y[rows]).mean() + ridge / 2 * x @ x

    def gradient(x, rows):
        x = x.astype(dtype)
        return SLOPES[loss](Z[rows] @ x, y[rows]) @ Z[rows] / len(rows) + ridge * x

    functions = {"value": value, "gradient": gradient, "operator": own_operator(problem.operator)}
    sizes = {"n": problem.n, "d": problem.d, "smoothness": problem.smoothness, "mu": problem.mu}
    return functions | sizes


def spelt_out(problem, **changes):
    return pv.FiniteSum(**parts_of(problem) | changes)


def in_shape(parts, shape):
    """The same arguments of a FiniteSum, with functions that insist on this shape."""

    def flat(x):
        assert x.shape == shape
        return x.ravel()

    value, gradient, h = parts["value"], parts["gradient"], parts["operator"]
    return parts | {
        "d": shape,
        "value": lambda x, rows: value(flat(x), rows),
        "gradient": lambda x, rows: gradient(flat(x), rows).reshape(shape),
        "operator": pv.CustomOperator(
            lambda x: h.value(flat(x)), lambda x, step: h.prox(flat(x), step).reshape(shape)
        ),
    }


def my_svrg(problem, x0, *, step, batch_size, epoch_length, rng):
    x = x0
    while True:
        snapshot, full = x, problem.gradient(x)
        for _ in range(epoch_length):
            rows = rng.integers(problem.n, size=batch_size)
            v = problem.batch_gradient(x, rows) - problem.batch_gradient(snapshot, rows) + full
            x = problem.operator.prox(x - step * v, step)
            yield x


def my_saga(problem, x0, *, step, batch_size, rng):
    """Updates x in place."""
    x = x0
    table = np.array([problem.batch_gradient(x, [i]) for i in range(problem.n)])
    mean = table.mean(axis=0)
    while True:
        rows, renewed = rng.integers(problem.n, size=(2, batch_size))
        v = problem.batch_gradient(x, rows) - table[rows].sum(axis=0) / batch_size + mean
        for j in set(renewed.tolist()):
            fresh = problem.batch_gradient(x, [j])
            mean += (fresh - table[j]) / problem.n
            table[j] = fresh
        x[:] = problem.operator.prox(x - step * v, step)
        yield x
