"""Properties of the operators, the gradients and the certificates."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from literal import prox
from scipy import sparse
from sklearn.linear_model import LogisticRegression

import proxverify as pv
from proxverify.data.builtin import generate_sparse
from proxverify.data.normalization import two_groups
from proxverify.data.rows import Rows
from proxverify.instances import generated
from proxverify.jit import LANES
from proxverify.problems.gradients import gradients
from proxverify.problems.spectrum import top_eigenpair

operators = st.sampled_from(
    [pv.NoPenalty(), pv.L1(0.3), pv.Box(-1, 0.5), pv.Simplex(), pv.NonNegativeBall()]
)
losses = st.sampled_from([pv.NEGATIVE_SQUARE, pv.SQUARED_ERROR, pv.SIGMOID, pv.LOGISTIC])
points = arrays(float, 4, elements=st.floats(-5, 5))
matrices = arrays(float, (3, 4), elements=st.floats(-2, 2))
steps = st.floats(1e-3, 10)
ridges = st.sampled_from([0, 0.8])


@given(operators, points, points, steps)
def test_prox_minimizes_its_model(operator, x, other, step):
    y, z = operator.prox(x, step), operator.prox(other, step)
    np.testing.assert_allclose(y, prox(operator, x, step), atol=1e-12)

    def model(point):
        return operator.value(point) + (point - x) @ (point - x) / (2 * step)

    assert model(y) <= model(z) - (y - z) @ (y - z) / (2 * step) + 1e-9 < np.inf


@given(operators, points, points, steps)
def test_prox_is_firmly_non_expansive(operator, x, y, step):
    moved = operator.prox(x, step) - operator.prox(y, step)
    assert moved @ moved <= moved @ (x - y) + 1e-12


def test_projections_of_huge_points():
    np.testing.assert_allclose(pv.NonNegativeBall().prox([3e300, 4e300, -1], 1), [0.6, 0.8, 0])
    np.testing.assert_allclose(pv.Simplex().prox([1e300, 1e300, 0], 1), [0.5, 0.5, 0])


@pytest.mark.parametrize("operator", [pv.L1(1), pv.Box(0, 1), pv.Simplex(), pv.NonNegativeBall()])
def test_no_operator_hides_a_nan(operator):
    assert np.isnan(operator.prox([np.nan, 0.5], 1)).any()


@given(losses, matrices, points, ridges)
def test_gradient_matches_finite_differences(loss, matrix, x, ridge):
    problem = pv.Problem(matrix, loss, pv.NoPenalty(), [1, -1, 1], ridge=ridge)
    slopes = [
        (problem.objective(x + h) - problem.objective(x - h)) / 2e-5 for h in 1e-5 * np.eye(4)
    ]
    np.testing.assert_allclose(problem.gradient(x), slopes, atol=1e-6)


@given(losses, points, points, points, ridges)
def test_components_are_l_smooth(loss, row, x, y, ridge):
    problem = pv.Problem([row], loss, pv.NoPenalty(), [1], ridge=ridge)
    change = np.linalg.norm(problem.gradient(x) - problem.gradient(y))
    assert change <= problem.smoothness * np.linalg.norm(x - y) + 1e-10


@pytest.mark.parametrize("loss", [pv.NEGATIVE_SQUARE, pv.SQUARED_ERROR, pv.SIGMOID, pv.LOGISTIC])
def test_l_is_not_overstated(loss):
    problem, grid = pv.Problem([[1.0]], loss, pv.NoPenalty(), [1]), np.linspace(-3, 3, 601)
    curvature = np.gradient([problem.gradient([s])[0] for s in grid], grid)
    assert np.abs(curvature).max() == pytest.approx(problem.smoothness, rel=1e-3)


@pytest.mark.parametrize("d", [40, 40_000])
def test_gradient_and_top_eigenvalue_on_narrow_and_wide_data(d):
    X, _ = generate_sparse(50, d, 5, signed=True)
    x = np.random.default_rng(0).standard_normal(d)
    np.testing.assert_allclose(pv.nnpca(X).gradient(x), -2 * X.T @ (X @ x) / 50, atol=1e-13)
    expected = np.linalg.eigvalsh((X @ X.T).toarray())[-1] / 50
    assert top_eigenpair(Rows.of(X))[0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("signed", [False, True])
def test_shifted_pca_has_its_kappa_and_nonconvex_terms(signed):
    X, y = generate_sparse(60, 12, 4, signed=signed)
    Z = pv.normalize(X).toarray()
    problem = pv.shifted_pca(Z, y, kappa=25)
    assert problem.smoothness / problem.mu == pytest.approx(25)
    hessian = problem.ridge * np.eye(12) - 2 * Z.T @ Z / 60
    assert np.linalg.eigvalsh(hessian)[0] == pytest.approx(problem.mu)
    assert problem.ridge < 2
    assert problem.operator.weight == pytest.approx(0.1 * np.abs(Z.T @ y / 60).max())


def test_least_squares_is_pl_without_strong_convexity():
    instance = generated.least_squares()
    problem, Z = instance.problem, instance.problem.rows.to_dense()
    eigenvalues = np.linalg.eigvalsh(Z.T @ Z / problem.n)
    assert eigenvalues[0] < 1e-14
    assert eigenvalues[eigenvalues > 1e-10][0] == pytest.approx(problem.mu)
    best = problem.objective(np.linalg.lstsq(Z, problem.labels)[0])
    assert instance.optimum == pytest.approx((best, best), abs=1e-14)
    assert generated.boxed_least_squares().problem.operator.value(instance.x0) == 0


def test_l1_logistic_agrees_with_liblinear():
    X, y = generate_sparse(300, 400, 8)
    X = pv.normalize(X)
    problem = pv.logistic_l1(X, y, 1e-3)
    options = {"solver": "liblinear", "tol": 1e-8, "max_iter": 1000, "random_state": 0}
    model = LogisticRegression(C=1 / 0.3, l1_ratio=1, fit_intercept=False, **options).fit(X, y)
    ours = pv.prox_svrg(problem, np.zeros(400), 2.0, 300 * 300).x_last
    assert problem.objective(ours) == pytest.approx(problem.objective(model.coef_[0]), abs=1e-10)


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.coo_array])
def test_normalize_survives_extreme_rows(form):
    values = [[3e300, -4e300], [0, 0], [3e-310, 4e-310], [0, 5]]
    matrix = form(np.array(values))
    unit = sparse.csr_matrix(pv.normalize(matrix)).toarray()
    np.testing.assert_allclose(unit, [[0.6, -0.8], [0, 0], [0.6, 0.8], [0, 1]], rtol=1e-12)
    assert sparse.csr_matrix(matrix).toarray().tolist() == values


@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        ([0, 1, 2, 3], [-1, 1, -1, 1]),
        ([2, 1, 1], [1, -1, -1]),
        ([0.1, 0.7, 0.2, 0.9], [-1, 1, -1, 1]),
        ([0.5, 1.5, 1.5], [-1, 1, 1]),
        ([1, 1], None),
        ([1, -1, np.nan], None),
    ],
)
def test_two_groups(labels, groups):
    found = two_groups(np.array(labels, dtype=float))
    assert (found if found is None else found.tolist()) == groups


@pytest.mark.parametrize("d", [12, 70_000])
@pytest.mark.parametrize("count", [1, 3, LANES])
@pytest.mark.parametrize("loss", [pv.NEGATIVE_SQUARE, pv.SQUARED_ERROR, pv.SIGMOID, pv.LOGISTIC])
def test_gradients_from_one_pass_are_the_single_ones(loss, count, d):
    rng, matrix = np.random.default_rng(0), np.zeros((13, d))
    matrix[:, -12:] = np.tril(rng.standard_normal((13, 12)), -1)  # rows of 0 to 12 entries
    problem = pv.Problem(matrix, loss, pv.NoPenalty(), rng.choice([-1, 1], 13), ridge=0.3)
    several = list(rng.standard_normal((count, d)))
    expected = [problem.gradient(x) for x in several]
    np.testing.assert_allclose(gradients(problem, several), expected, rtol=0, atol=1e-13)


def test_a_diverged_point_spoils_no_other_gradient_of_its_pass():
    problem = pv.nnpca(np.eye(2))
    found = gradients(problem, [np.ones(2), np.full(2, np.nan), np.zeros(2)])
    np.testing.assert_array_equal(found, [[-1, -1], [np.nan, np.nan], [0, 0]])


def test_a_subclass_keeps_its_own_gradient_at_several_points():
    class Tilted(pv.Problem):
        def gradient(self, x):
            return super().gradient(x) + 1

    problem = Tilted(np.eye(2), pv.NEGATIVE_SQUARE, pv.NoPenalty())
    np.testing.assert_array_equal(gradients(problem, [np.zeros(2)] * LANES), np.ones((LANES, 2)))
