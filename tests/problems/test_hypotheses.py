"""Right inputs pass the tests of the hypotheses, and each ordinary slip is named."""

import numpy as np
import pytest
from own import data, parts_of, spelt_out

import proxverify as pv
from proxverify.problems.hypotheses.inputs import first_fault

Z, Y = data(40, 30)
X0 = pv.uniform_start(30)
LOGISTIC = pv.logistic_l1(Z, Y, 1e-3)
VALUE, GRADIENT = (parts_of(LOGISTIC)[name] for name in ("value", "gradient"))
OPERATORS = [pv.NoPenalty(), pv.L1(1e-6), pv.L1(50), pv.Box(0, 0), pv.Box(-0.1, np.inf)]
OPERATORS += [pv.Simplex(), pv.NonNegativeBall()]


def l1(x):
    return 1e-3 * np.abs(x).sum()


def shrink(x, by):
    return np.sign(x) * np.maximum(np.abs(x) - by, 0)


def in_ball(x):
    return 0 if np.linalg.norm(x) <= 1 + 1e-9 else np.inf


def operator(value, prox):
    return {"operator": pv.CustomOperator(value, prox)}


@pytest.mark.parametrize("h", OPERATORS, ids=repr)
@pytest.mark.parametrize(
    ("loss", "scale"), [(pv.NEGATIVE_SQUARE, 1e-4), (pv.SQUARED_ERROR, 1e4), (pv.SIGMOID, 1)]
)
def test_right_inputs_pass(h, loss, scale):
    problem = pv.Problem(Z * scale, loss, h, Y)
    x0 = h.prox(X0, 1e-9)
    assert first_fault(problem, [x0]) is None
    assert first_fault(spelt_out(problem), [x0, h.prox(-3 * X0, 1e-9)]) is None


def test_f_need_be_neither_twice_differentiable_nor_defined_outside_the_domain():
    def value(x, rows):
        return np.mean(np.maximum(1 - Y[rows] * (Z[rows] @ x), 0) ** 2) / 2 + np.sum(x**2.5)

    def gradient(x, rows):
        slopes = -Y[rows] * np.maximum(1 - Y[rows] * (Z[rows] @ x), 0)
        return slopes @ Z[rows] / len(rows) + 2.5 * x**1.5

    problem = pv.FiniteSum(40, 30, value, gradient, 4.75, pv.Box(0, 1))
    assert first_fault(problem, [np.zeros(30), np.ones(30)]) is None


@pytest.mark.parametrize("reach", [30, 300, 3000])
def test_a_saturated_loss_passes(reach):
    separable = spelt_out(pv.logistic_l1(Z, np.sign(Z[:, 0]), 0))
    assert first_fault(separable, [reach * np.eye(30)[0]]) is None


SLIPS = {
    "sum": ("`gradient` must be the mean", {"gradient": lambda x, r: GRADIENT(x, r) * len(r)}),
    "over-n": ("`value` must be the mean", {"value": lambda x, r: VALUE(x, r) * len(r) / 40}),
    "no-repeats": ("must be the mean", {"gradient": lambda x, r: GRADIENT(x, np.unique(r))}),
    "random": ("two equal calls", {"value": lambda x, r: VALUE(x, r) + np.random.rand()}),
    "kink": (
        "not smooth",
        {
            "value": lambda x, r: np.abs(Z[r] @ (x - X0)).mean(),
            "gradient": lambda x, r: np.sign(Z[r] @ (x - X0)) @ Z[r] / len(r),
        },
    ),
    "sign": ("not the gradient", {"gradient": lambda x, r: -GRADIENT(x, r)}),
    "slightly": ("not the gradient", {"gradient": lambda x, r: 0.999 * GRADIENT(x, r)}),
    "entry": ("not the gradient", {"gradient": lambda x, r: GRADIENT(x, r) + np.eye(30)[7] / 1e4}),
    "other-row": ("On row", {"gradient": lambda x, r: GRADIENT(x, (r + 1) % 40)}),
    "with-h": ("not the gradient", {"value": lambda x, r: VALUE(x, r) + l1(x)}),
    "nan": ("`gradient` gives NaN", {"gradient": lambda x, r: x * np.nan}),
    "nan-value": ("`value` is nan at `x0`", {"value": lambda x, r: np.nan}),
    "smoothness": ("`smoothness` = 0.24 is too small", {"smoothness": 0.24}),
    "no-step": ("not the prox", operator(l1, lambda x, s: shrink(x, 1e-3))),
    "half": ("not the prox", operator(l1, lambda x, s: shrink(x, 5e-4 * s))),
    "identity": ("not the prox", operator(l1, lambda x, s: x)),
    "hard": ("not the prox", operator(l1, lambda x, s: x * (np.abs(x) > 1e-3 * s))),
    "concave": ("not convex", operator(lambda x: -1e-3 * x @ x, lambda x, s: x / (1 - 2e-3 * s))),
    "sphere": ("not the prox", operator(in_ball, lambda x, s: x / np.linalg.norm(x))),
    "no-indicator": ("not the prox", operator(lambda x: 0, lambda x, s: np.clip(x, -0.5, 0.5))),
    "other-set": ("inf at a result", operator(in_ball, lambda x, s: np.clip(x, -1, 1))),
    "start": ("`x0` must lie", {"operator": pv.Simplex()}),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_named(slip):
    words, changes = SLIPS[slip]
    assert words in first_fault(spelt_out(LOGISTIC, **changes), [X0])[1]
