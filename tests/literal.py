"""The paper's pseudocode transcribed to NumPy, with an n × d table and no shortcut."""

import numpy as np

from proxverify.solvers.pseudocode import SLOPES, prox


class Literal:
    """Each method returns the iterates x⁰, …, x^T."""

    def __init__(self, problem, weights=None):
        self.problem, self.n = problem, problem.n
        self.Z = problem.rows.to_dense()
        self.w = np.ones(self.n) if weights is None else weights

    def grad(self, i, x):
        slope = SLOPES[self.problem.loss](self.Z[i] @ x, self.problem.labels[i])
        return slope * self.Z[i] + self.problem.ridge * x

    def full(self, x):
        return np.mean([self.grad(i, x) for i in range(self.n)], axis=0)

    def move(self, x, v, step):
        return prox(self.problem.operator, x - step * v, step)

    def gd(self, x, step, n_iter):
        path = [x]
        for _ in range(n_iter):
            path.append(x := self.move(x, self.full(x), step))
        return path

    def sgd(self, x, step, samples, decay=0.0):
        path = [x]
        for t, batch in enumerate(samples):
            v = np.mean([self.grad(i, x) for i in batch], axis=0)
            path.append(x := self.move(x, v, step / (1 + decay * (t // self.n))))
        return path

    def svrg(self, x, step, samples, epoch_length):
        path = [x]
        for t, batch in enumerate(samples):
            if t % epoch_length == 0:
                snapshot, g = x, self.full(x)
            changes = [self.w[i] * (self.grad(i, x) - self.grad(i, snapshot)) for i in batch]
            path.append(x := self.move(x, np.mean(changes, axis=0) + g, step))
        return path

    def saga(self, x, step, samples, table=None):
        path = [x]
        if table is None:
            table = np.array([self.grad(i, x) for i in range(self.n)])
        for batch, renewed in samples:
            changes = [self.w[i] * (self.grad(i, x) - table[i]) for i in batch]
            v = np.mean(changes, axis=0) + table.mean(axis=0)
            for j in renewed:
                table[j] = self.grad(j, x)
            path.append(x := self.move(x, v, step))
        return path

    def recursive(self, x, step, samples, refreshes):
        """Prox-SpiderBoost and ProxPAGE, which differ only in when they refresh."""
        path = [x]
        for batch, refresh in zip(samples, refreshes, strict=True):
            if refresh:
                v = self.full(x)
            else:
                changes = [self.w[i] * (self.grad(i, x) - self.grad(i, path[-2])) for i in batch]
                v = v + np.mean(changes, axis=0)
            path.append(x := self.move(x, v, step))
        return path
