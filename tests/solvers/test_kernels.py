"""Every kernel against the literal pseudocode, on replayed samples."""

import numpy as np
import pytest
from literal import Literal
from scipy import sparse

import proxverify as pv
from proxverify.data.gram import with_gram
from proxverify.data.rows import Rows
from proxverify.solvers import past_iterates, stepper
from proxverify.solvers.kernels import anchors
from proxverify.solvers.sampling import BULK_FROM, Sampler, uniform_rows

LOSSES = [pv.NEGATIVE_SQUARE, pv.SQUARED_ERROR, pv.SIGMOID, pv.LOGISTIC]
OPERATORS = [pv.NoPenalty(), pv.L1(0.02), pv.Box(-0.2, 0.4), pv.Simplex(), pv.NonNegativeBall()]
METHODS = ["sgd", "svrg", "saga"]


def sparse_rows(n, d, per_row, signed=False, seed=0):
    """Unit rows that share their first columns; row 1 is empty."""
    rng = np.random.default_rng(seed)
    matrix = np.zeros((n, d))
    popularity = 1 / np.arange(1, d + 1)
    for row in matrix:
        columns = rng.choice(d, per_row, replace=False, p=popularity / popularity.sum())
        row[columns] = rng.standard_normal(per_row) if signed else rng.random(per_row)
    matrix[1] = 0
    return pv.normalize(matrix)


def signs(n):
    return np.where(np.arange(n) % 3, 1.0, -1.0)


def largest_difference(method, problem, step, n_iter, batch, epoch_length=10, **options):
    shape = (n_iter, 2, batch) if method == "saga" else (n_iter, batch)
    samples = np.random.default_rng(1).integers(problem.n, size=shape)
    samples[::7] = samples[::7, ..., :1]  # one index, repeated through the batch
    if method == "saga":
        samples[::5, 1] = samples[::5, 0]
    extra = {"sgd": {"decay": 0.5}, "svrg": {"epoch_length": epoch_length}, "saga": {}}[method]
    x0 = problem.operator.prox(pv.uniform_start(problem.d), 1e-9)
    weights = problem.row_smoothness.mean() / problem.row_smoothness if options else None
    expected = getattr(Literal(problem, weights), method)(x0, step, samples, **extra)
    solver = getattr(pv, f"prox_{method}")
    result = solver(problem, x0, step, n_iter, samples=samples, trace_at=(), **extra, **options)
    pairs = [(result.x_last, expected[-1]), (result.x, expected[result.output_index])]
    return max(np.abs(ours - x).max() / max(1, np.abs(x).max()) for ours, x in pairs)


@pytest.fixture
def paths(monkeypatch):
    """The kernels that the runs of a test were given."""
    chosen, choose = set(), stepper.choose_path

    def spy(*arguments):
        chosen.add(path := choose(*arguments))
        return path

    monkeypatch.setattr(stepper, "choose_path", spy)
    return chosen


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("operator", OPERATORS, ids=repr)
@pytest.mark.parametrize("loss", LOSSES, ids=lambda loss: str(loss.code))
@pytest.mark.parametrize(("ridge", "path"), [(0, "dense"), (0.7, "ridge")])
def test_general_step(method, operator, loss, ridge, path, paths):
    problem = pv.Problem(sparse_rows(9, 6, 4, signed=True), loss, operator, signs(9), ridge=ridge)
    for batch in (1, 4, 12):
        assert largest_difference(method, problem, 0.1, 60, batch) < 1e-12
    assert paths == {path}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("batch", [1, 3])
@pytest.mark.parametrize(
    ("step", "n_iter"), [(1e-9, 5000), (1e-3, 5000), (0.15, 5000), (3, 100), (1e3, 40), (1e12, 20)]
)
def test_lazy_nnpca_step(method, batch, step, n_iter, paths, monkeypatch):
    """Long steps make the iteration itself amplify rounding, so those runs are shorter."""
    monkeypatch.setattr(stepper, "LAZY_BALL_BATCH_FROM", 0)
    problem = pv.nnpca(sparse_rows(30, 200, 6))
    for epoch_length in (10, n_iter):
        assert largest_difference(method, problem, step, n_iter, batch, epoch_length) < 1e-10
    assert paths == {"lazy-ball"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("batch", [1, 3])
@pytest.mark.parametrize("weight", [0, 1e-4, 3e-3, 1])
@pytest.mark.parametrize(("step", "n_iter"), [(1e-9, 1000), (0.02, 2000), (1, 2000), (1e6, 40)])
def test_lazy_l1_step(method, batch, weight, step, n_iter, paths):
    problem = pv.logistic_l1(sparse_rows(30, 800, 5, signed=True), signs(30), weight)
    assert largest_difference(method, problem, step, n_iter, batch, n_iter // 4) < 1e-10
    assert paths == {"lazy-l1"}


@pytest.mark.parametrize("method", ["svrg", "saga"])
def test_non_uniform_sampling_weighs_the_corrections(method, paths):
    rows = sparse_rows(30, 800, 5)
    rows[1, 0] = 1
    rows *= np.linspace(0.3, 2, 30)[:, None]
    for problem in (
        pv.nnpca(rows),
        pv.sigmoid_l1(rows, signs(30)),
        pv.shifted_pca(rows, signs(30), kappa=10),
        pv.Problem(rows, pv.SQUARED_ERROR, pv.Simplex(), signs(30)),
    ):
        for batch in (1, 2):
            difference = largest_difference(
                method, problem, 0.02, 200, batch, sampling="smoothness"
            )
            assert difference < 1e-11
    assert paths == {"lazy-ball", "lazy-l1", "ridge", "dense"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("batch", [1, 4])
def test_rows_of_every_length_and_a_gram_matrix(method, batch, paths):
    """Rows are read eight entries at a time, and then one by one."""
    lengths = np.arange(120) % 20
    matrix = np.random.default_rng(0).random((120, 26)) * (np.arange(26) < lengths[:, None])
    plain = Rows.of(pv.normalize(matrix))
    assert with_gram(plain).gram is not None
    for rows in (plain, with_gram(plain)):
        for problem in (pv.nnpca(rows), pv.shifted_pca(rows, signs(120), kappa=5)):
            assert largest_difference(method, problem, 0.1, 40, batch) < 1e-12
    wide = pv.nnpca(np.pad(plain.to_dense(), ((0, 0), (0, 1000))))
    assert largest_difference(method, wide, 0.4, 40, batch) < 1e-12
    assert "lazy-ball" in paths


@pytest.mark.parametrize("batch", [3, 8])
@pytest.mark.parametrize("first_allocation", [0, 2**25], ids=["growing", "roomy"])
def test_past_iterates_that_turn_sparse(batch, first_allocation, monkeypatch):
    """Dense and sparse slots are in use side by side, over more columns than one tile."""
    monkeypatch.setattr(past_iterates, "_LARGEST_FIRST_ALLOCATION", first_allocation)
    d = anchors._TILE + 108
    rows = sparse_rows(40, d, 9, signed=True)
    problem = pv.Problem(rows, pv.NEGATIVE_SQUARE, pv.L1(0.012), signs(40), ridge=1.0)
    x0 = pv.uniform_start(d)
    assert 0 < np.count_nonzero(pv.prox_saga(problem, x0, 0.1, 30, batch).x_last) < d / 8
    for n_iter in (20, 150):
        assert largest_difference("saga", problem, 0.1, n_iter, batch) < 1e-13


def test_slopes_that_a_kernel_spared_are_there_for_whoever_asks():
    problem = pv.shifted_pca(sparse_rows(9, 6, 4), signs(9), kappa=5)
    x0, samples = pv.uniform_start(6), np.random.default_rng(0).integers(9, size=(6, 3))
    x = x0.copy()
    steps = stepper.Stepper(problem, x, Sampler(problem, None, 6, 3, samples))
    steps.refer_to_current_point()
    steps.take(3, 0.1)
    np.testing.assert_array_equal(steps.slopes, problem.slopes_and_gradient(x0)[0])
    steps.take(3, 0.1)
    np.testing.assert_allclose(x, Literal(problem).svrg(x0, 0.1, samples, 6)[-1], atol=1e-14)


@pytest.mark.parametrize("n", [1, 2, 32_561, 2**31 + 1])  # the last rejects every other word
@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937])
def test_bulk_sampling_draws_what_numpy_draws(n, bits):
    ours, theirs = (np.random.Generator(bits(7)) for _ in range(2))
    for size in (BULK_FROM, 3, BULK_FROM, BULK_FROM + 1, BULK_FROM + 1, 5):
        expected = theirs.integers(n, size=size, dtype=np.uint32)
        np.testing.assert_array_equal(uniform_rows(ours, n, size), expected)
    assert ours.random() == theirs.random()


def test_columns_past_sixteen_bits():
    rows = sparse.csr_matrix(([0.6, 0.8, 1.0], ([0, 0, 1], [3, 69_999, 65_536])), (2, 70_000))
    assert largest_difference("saga", pv.nnpca(rows), 0.2, 20, 1) < 1e-12


def test_the_lazy_nnpca_step_is_refused_where_it_would_be_wrong():
    rows, x, table = sparse_rows(30, 200, 6), pv.uniform_start(200), np.zeros(30)
    assert stepper.choose_path(pv.nnpca(rows), x, table, 1) == "lazy-ball"
    assert stepper.choose_path(pv.nnpca(-rows), x, table, 1) == "dense"
    assert stepper.choose_path(pv.nnpca(rows), -x, table, 1) == "dense"
    assert stepper.choose_path(pv.nnpca(rows), x, table + 1, 1) == "dense"


def test_prox_gd():
    problem, x0 = pv.sigmoid_l1(sparse_rows(9, 6, 4), signs(9)), pv.uniform_start(6)
    expected = Literal(problem).gd(x0, 2.0, 30)
    result = pv.prox_gd(problem, x0, 2.0, 30)
    np.testing.assert_allclose(result.x_last, expected[-1], atol=1e-13)
    np.testing.assert_allclose(result.x, expected[result.output_index], atol=1e-13)


def test_prox_saga_from_a_warm_table():
    problem = pv.nnpca(sparse_rows(30, 200, 6))
    x, table = pv.warm_start(problem, pv.uniform_start(200), 0.05, seed=3)
    assert 10 < np.count_nonzero(table) < 29  # n draws miss about a third of the rows
    samples = np.random.default_rng(0).integers(30, size=(300, 2, 1))
    literal = Literal(problem)
    expected = literal.saga(x, 0.1, samples, table[:, None] * literal.Z)[-1]
    result = pv.prox_saga(problem, x, 0.1, 300, samples=samples, table=table)
    np.testing.assert_allclose(result.x_last, expected, atol=1e-12)
    assert result.ifo == 600
