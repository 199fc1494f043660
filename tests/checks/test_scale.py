"""No verdict depends on the units of F, of x or of the data."""

import numpy as np
import pytest
from faulty import FAULTY
from own import data, parts_of, spelt_out

import proxverify as pv
from proxverify.evidence.streams import stream

Z, Y = data(27, 4)
X0 = pv.uniform_start(4)
SHIFTED = pv.shifted_pca(Z, Y, kappa=4)


def sgd(problem, x, *, step, batch_size, rng):
    while True:
        rows = rng.integers(problem.n, size=batch_size)
        yield (x := problem.operator.prox(x - step * problem.batch_gradient(x, rows), step))


def scaled(problem, height, length):
    """The problem height·F(x/length), as a user's own functions."""
    parts, h = parts_of(problem), problem.operator
    curvature = height / length**2
    return pv.FiniteSum(
        problem.n,
        problem.d,
        value=lambda x, rows: height * parts["value"](x / length, rows),
        gradient=lambda x, rows: height / length * parts["gradient"](x / length, rows),
        smoothness=curvature * problem.smoothness,
        operator=pv.CustomOperator(
            lambda x: height * h.value(x / length),
            lambda x, step: length * h.prox(x / length, curvature * step),
        ),
        mu=problem.mu and curvature * problem.mu,
    )


def verify(claim, problem, solver=None, x0=None):
    short = {} if claim in ("theorem-8", "theorem-9") else {"passes": 40}
    return pv.verify(claim, problem, solver, x0, seeds=3, progress=False, **short)


def outcome(result):
    check = result.details
    tests = [check[test]["passed"] for test in ("near_start", "stall")]
    return result.verdict, tests, check["sgd_twin"]["verdict"]


def scales(trial, count):
    """Of F and of x: both ends of the range, and `count` random pairs."""
    exponents = stream(0, "scale", trial).uniform([-16, -8], [12, 8], (count, 2))
    return 10.0 ** np.array([(-16, 0), (12, 0), *exponents])


SOLVERS = {"ours": None, "sgd": sgd, "stale": FAULTY["svrg-snapshot-never-renewed"]}
PROBLEMS = {
    "nnpca": ("theorem-2", pv.nnpca(np.abs(Z))),
    "logistic": ("theorem-2", pv.logistic_l1(Z, Y)),
    "shifted-pca": ("theorem-8", SHIFTED),
}


@pytest.mark.parametrize("count", [1, pytest.param(20, marks=pytest.mark.power)])
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_units_of_f_and_x_change_no_verdict(name, solver, count):
    claim, problem = PROBLEMS[name]
    plain = verify(claim, scaled(problem, 1, 1), SOLVERS[solver], X0)
    assert (plain.verdict == "supported") == (solver == "ours")
    for height, length in scales(name + solver, count):
        result = verify(claim, scaled(problem, height, length), SOLVERS[solver], length * X0)
        assert outcome(result) == outcome(plain), (height, length, result.reason)
        assert result.details["measured"] / result.details["bound"] == pytest.approx(
            plain.details["measured"] / plain.details["bound"], rel=0.2
        )


def least_squares(rows):
    return pv.least_squares(rows, Y, mu=np.linalg.eigvalsh(rows.T @ rows / len(rows))[0])


ON_DATA = {
    "nnpca": ("theorem-2", lambda scale: pv.nnpca(scale * Z)),
    "one-row-nnpca": ("theorem-3", lambda scale: pv.nnpca(scale * Z)),
    "least-squares": ("theorem-4", lambda scale: least_squares(scale * Z)),
    "least-squares-pl": ("theorem-8", lambda scale: least_squares(scale * Z[:, :2])),
    "shifted-pca": ("theorem-9", lambda scale: pv.shifted_pca(scale * Z, scale * Y, kappa=4)),
}


@pytest.mark.parametrize("count", [2, pytest.param(30, marks=pytest.mark.power)])
@pytest.mark.parametrize("name", ON_DATA)
def test_the_units_of_the_data_change_no_verdict(name, count):
    """With the kernels and the default start, which is not scaled. The twin is the wrong solver."""
    claim, build = ON_DATA[name]
    for height, _ in scales(name, count):
        verdict, tests, twin = outcome(result := verify(claim, build(height**0.5)))
        assert (verdict, tests) == ("supported", [True, True]), (height, result.reason)
        assert twin != "supported", height


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_a_box_of_any_size_is_a_valid_constraint(scale):
    box = pv.Box(-0.3 * scale, 0.1 * scale)
    problem = pv.Problem(Z / scale, pv.SQUARED_ERROR, box, Y)
    assert verify("theorem-2", problem, x0=np.zeros(4)).verdict == "supported"


def perfect_fit(value, slope, mu=None):
    """F* = 0, so the size of F says nothing about its rounding error."""
    targets = Z @ np.arange(1.0, 5.0)
    return pv.FiniteSum(
        27,
        4,
        value=lambda x, rows: np.mean(value(Z[rows] @ x, targets[rows])),
        gradient=lambda x, rows: slope(Z[rows] @ x - targets[rows]) @ Z[rows] / len(rows),
        smoothness=1,
        lower_bound=0,
        mu=mu,
    )


CANCELLING = {
    "residuals": perfect_fit(lambda s, y: (s - y) ** 2 / 2, lambda r: r),
    "expanded": perfect_fit(lambda s, y: s * s / 2 - s * y + y * y / 2, lambda r: r),
    "log-cosh": perfect_fit(lambda s, y: np.log(np.cosh(s - y)), np.tanh),
    "minimizer-at-0": pv.least_squares(Z, np.zeros(27)),
    "all-shrunk-to-0": pv.logistic_l1(Z, Y, weight=1),
}


@pytest.mark.parametrize("claim", ["theorem-2", "theorem-3"])
@pytest.mark.parametrize("name", CANCELLING)
def test_an_optimum_of_zero_or_at_zero_raises_no_false_alarm(name, claim):
    result = verify(claim, CANCELLING[name])
    assert (result.verdict, result.reason) == ("supported", "")


def test_a_column_of_unix_times_does_not_get_a_right_solver_blamed():
    problem = pv.least_squares(np.c_[1.7e9 + 86400 * np.arange(27), Z], Y)
    for number in range(1, 7):
        result = verify(f"theorem-{number}", problem)
        assert result.verdict == "supported" or "Scale the columns" in result.reason
        assert "bias" not in result.reason
    assert not verify("theorem-2", problem, sgd).details["near_start"]["passed"]


@pytest.mark.parametrize(
    ("constant", "words"), [(1e8, "plain ProxSGD passes too"), (1e12, "the start's gap")]
)
def test_a_large_constant_in_f_is_blamed_on_rounding(constant, words):
    close_fit = pv.least_squares(Z, Z @ np.arange(4.0) + 1e-3 * Y)
    value = parts_of(close_fit)["value"]
    problem = spelt_out(close_fit, value=lambda x, rows: value(x, rows) + constant)
    result = verify("theorem-2", problem)
    assert result.verdict == "inconclusive"
    assert result.reason.startswith("Rounding decides")
    assert words in result.reason
