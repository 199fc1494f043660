"""The single-sample theorems' inequality for one step, held against the real solvers.

The envelope is minimized numerically, and its mean after a step is taken over every draw.
"""

from itertools import product

import numpy as np
import pytest

import proxverify as pv
from proxverify.claims.single_sample import FIXED_STEP, SINGLE_SAMPLE_SAGA, SINGLE_SAMPLE_SVRG
from proxverify.parts.proofs import checker
from proxverify.parts.proofs.all_n import propose_for_all_n

D = 2
OPERATORS = [pv.NoPenalty(), pv.L1(0.3), pv.Box(-0.2, 0.5), pv.NonNegativeBall()]
# The rows I and J that one step draws. ProxSVRG has no J.
DRAWS = {
    "ProxSVRG": lambda n: [(i,) for i in range(n)],
    "Algorithm 2": lambda n: list(product(range(n), repeat=2)),
    "textbook SAGA": lambda n: [(i, i) for i in range(n)],
}


def envelope(problem, x, anchors, a, c):
    """With a and c in units of L. The inner problem is strongly convex, as a + c > 1."""
    weight = (a + c) * problem.smoothness
    centre, step = (a * x + c * anchors.mean(axis=0)) / (a + c), 1 / weight
    z = x
    for _ in range(14):  # each divides the error in z by a + c, and that in the value by its square
        z = problem.operator.prox(centre - step * problem.gradient(z), step)
    distances = a * np.sum((z - x) ** 2) + c * np.sum((z - anchors) ** 2) / len(anchors)
    return problem.objective(z) + problem.smoothness * distances / 2


def shares(method, problem, x0, past, solver=None, longer=1):
    """‖G‖²/(CL) and the expected fall of the envelope, in the step after the draws `past`."""
    svrg, n, t = method == "ProxSVRG", problem.n, len(past)
    theorem = SINGLE_SAMPLE_SVRG if svrg else SINGLE_SAMPLE_SAGA
    certificates = propose_for_all_n(theorem.id, checker.CLAIMS[theorem.id])
    certificate = [c for c in certificates if c["from_n"] <= n][-1]
    (proof,) = certificate["proofs"].values()
    texts = proof["a"], proof["c"], certificate["constant"], theorem.parameters.rho.text
    a, c, constant, rho = (float(checker.evaluate(text, {"n": float(n)})) for text in texts)
    solver = solver or theorem.solvers[0].run

    def value(draws):
        """After these draws. ProxSVRG fills up its epoch with draws that are never looked at."""
        steps, length = len(draws), n * (t // n + 1) if svrg else t + 1
        samples = np.reshape(
            [*draws, *last[:1] * (length - steps)], (length, 1) if svrg else (length, 2, 1)
        )
        watch = {"trace_at": range(steps + 1), "monitor": lambda _, x: {"x": x}}
        step = longer * rho / problem.smoothness
        path = solver(problem, x0, step, length, samples=samples, **watch).trace["x"]
        anchors, moved = np.tile(x0, (n, 1)), c * (steps % n) / n * svrg
        if svrg:
            anchors[:] = path[steps // n * n]
        for k, (_, j) in enumerate(() if svrg else draws):
            anchors[j] = path[k]
        return envelope(problem, path[-1], anchors, a + moved, c - moved), path[-1]

    last = DRAWS[method](n)
    before, x = value(past)
    after = np.mean([value([*past, draw])[0] for draw in last])
    mapping = problem.gradient_mapping(x, float(FIXED_STEP) / problem.smoothness)
    return mapping @ mapping / (constant * problem.smoothness), before - after


def cases(method, n, count):
    """Problems, starts and pasts, with the last step of an epoch and the first of the next."""
    rng, draws = np.random.default_rng(n), DRAWS[method](n)
    for k in range(count):
        loss = (pv.NEGATIVE_SQUARE, pv.SIGMOID, pv.SQUARED_ERROR)[k % 3]
        ridge = {"ridge": 1} if loss is pv.NEGATIVE_SQUARE else {}  # curvatures of ±1
        rows, labels = pv.normalize(rng.normal(size=(n, D))), rng.choice([-1, 1], n)
        problem = pv.Problem(rows, loss, OPERATORS[k % 4], labels, **ridge)
        past = [
            draws[i] for i in rng.integers(len(draws), size=(n - 1, n, 0, n // 2, 2 * n + 1)[k % 5])
        ]
        yield problem, problem.operator.prox(rng.normal(size=D), 1e-3), past


@pytest.mark.parametrize(
    ("method", "n", "count"),
    [
        ("ProxSVRG", 8, 36),
        ("Algorithm 2", 8, 12),
        ("textbook SAGA", 8, 36),
        ("ProxSVRG", 216, 1),
        ("textbook SAGA", 216, 1),
    ],
)
def test_a_step_lowers_the_envelope_by_its_share_and_not_always_by_much_more(method, n, count):
    due, fall = np.transpose([shares(method, *case) for case in cases(method, n, count)])
    assert (due <= fall + 1e-12).all()
    assert (2.6 * due > fall + 1e-12).any()  # so C = 2.5n^(2/3) would fail


@pytest.mark.parametrize("fault", [{"solver": pv.prox_sgd}, {"longer": 10}], ids=["sgd", "step"])
def test_prox_sgd_or_a_longer_step_does_not(fault):
    found = (shares("ProxSVRG", *case, **fault) for case in cases("ProxSVRG", 8, 36))
    assert any(due > fall + 1e-6 for due, fall in found)
