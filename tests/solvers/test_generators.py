"""Generators behind the interface of the built-in solvers."""

from contextlib import suppress
from functools import partial
from itertools import islice

import numpy as np
import pytest
from own import data, my_saga, my_svrg
from unusual import with_callback

import proxverify as pv
from proxverify.claims.theorems import SAGA_CONDITION, SVRG_CONDITION, THEOREM_7
from proxverify.solvers.generators import BrokenSolver, from_generator
from proxverify.solvers.methods import PROX_SVRG

PROBLEM, X0 = pv.nnpca(data(20, 4)[0]), pv.uniform_start(4)


def run(function, **options):
    solver = from_generator(function, PROX_SVRG)
    return solver.run(PROBLEM, X0, step=0.1, n_iter=10, batch_size=2, epoch_length=4, **options)


def test_iterates_trace_and_counts_match_the_built_in_solver():
    def in_place_gd(problem, x, step):
        while True:
            x -= step * problem.gradient_mapping(x, step)
            yield x

    ours, expected = run(in_place_gd, seed=1), pv.prox_gd(PROBLEM, X0, 0.1, 12, seed=1)
    np.testing.assert_allclose(ours.x, expected.x, atol=1e-14)
    np.testing.assert_allclose(ours.trace["objective"], expected.trace["objective"], atol=1e-14)
    assert (pv.uniform_start(4) == X0).all()
    svrg = pv.prox_svrg(PROBLEM, X0, 0.1, 10, 2, 4)
    assert (ours.ifo, ours.po) == (svrg.ifo, svrg.po)


def test_the_seed_reaches_the_generator():
    first, again, other = (run(my_svrg, seed=seed).x_last for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def test_a_callback_gives_what_a_generator_gives():
    def as_generator(problem, x0, **options):
        iterates = []
        with_callback(problem, x0, n_iter=12, callback=iterates.append, **options)
        yield from iterates

    expected, found = run(as_generator), run(with_callback)
    assert (found.x == expected.x).all()
    assert (found.trace["objective"] == expected.trace["objective"]).all()


def test_x0_is_passed_over_if_it_is_reported_first():
    def x0_first(problem, x0, **options):
        yield x0
        yield from my_svrg(problem, x0, **options)

    expected, found = run(my_svrg), run(x0_first)
    assert (found.x_last == expected.x_last).all()
    assert (expected.gave_x0, found.gave_x0) == (False, True)


def test_a_callback_ends_a_solver_that_catches_every_exception():
    def stubborn(problem, x0, callback):
        for _ in range(100):
            with suppress(Exception):
                callback(x0 / 2)
        raise AssertionError

    assert run(stubborn).po == 12
    with pytest.raises(ZeroDivisionError):
        run(stubborn, trace_at=[2], monitor=lambda t, x: 1 / 0)


def test_a_callback_that_is_called_too_seldom_is_named():
    with pytest.raises(BrokenSolver, match=r"after 1 of 12 steps. It must take `n_iter` steps"):
        run(lambda problem, x0, n_iter, callback: callback(x0 / 2))


def test_a_generator_falls_under_the_hypotheses_of_the_method_that_it_resembles():
    svrg, saga = from_generator(partial(my_svrg)), from_generator(my_saga)
    assert (svrg.name, saga.label) == ("my-svrg", "my_saga")
    both = {SVRG_CONDITION, SAGA_CONDITION}
    assert both & set(THEOREM_7.conditions_on(svrg)) == {SVRG_CONDITION}
    assert both & set(THEOREM_7.conditions_on(saga)) == {SAGA_CONDITION}


@pytest.mark.parametrize(
    ("iterates", "message"),
    [
        (lambda x: iter([x / 2] * 7), "ended after 7 of 12 steps"),
        (lambda x: iter([x / 2, x, x * np.nan] + [x] * 20), "step 3: the iterate holds NaN"),
        (lambda x: iter([x[:, None]] * 20), r"shape \(4,\), not \(4, 1\)"),
        (lambda x: iter([0.5] * 20), r"shape \(4,\), not \(\)"),
        (lambda x: iter([None] * 20), "must be numbers, not None"),
        (lambda x: iter([(x, 0.5)] * 20), "must be numbers, not an object of type tuple"),
        (lambda x: x, "must be a generator"),
    ],
)
def test_what_is_no_sequence_of_iterates_is_named(iterates, message):
    with pytest.raises(BrokenSolver, match=message):
        run(lambda problem, x0, **_: iterates(x0), trace_at=())


def test_an_exception_keeps_its_type_and_traceback():
    def failing(problem, x0, **options):
        yield from islice(my_svrg(problem, x0, **options), 3)
        raise ValueError("mine")

    with pytest.raises(ValueError, match=r"^mine$") as caught:
        run(failing)
    assert caught.traceback[-1].name == "failing"


def test_a_run_that_the_monitor_ends_closes_the_generator():
    closed = []

    def tidy(problem, x0):
        try:
            while True:
                yield x0
        finally:
            closed.append(True)

    with pytest.raises(ZeroDivisionError):
        run(tidy, trace_at=[2], monitor=lambda t, x: 1 / 0)
    assert closed


@pytest.mark.parametrize(
    ("function", "message"),
    [("svrg", "generator function"), (lambda problem, x0, eta: 0, "'eta'.*step, batch_size")],
)
def test_a_wrong_signature_is_named(function, message):
    with pytest.raises(ValueError, match=message):
        from_generator(function, PROX_SVRG)
