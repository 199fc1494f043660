"""The checker's model of a step, held against the real solvers."""

import math
from fractions import Fraction

import numpy as np
import pytest
from literal import Literal

import proxverify as pv
from proxverify.claims.claim import Parameters
from proxverify.parts.proofs import checker, search
from proxverify.parts.proofs.methods import METHODS

N, D, T = 6, 3, 12
CHOSEN = Parameters(Fraction(1, 5), 3, 4)
OPERATORS = [pv.NoPenalty(), pv.L1(0.3), pv.Box(-0.2, 0.5), pv.Simplex(), pv.NonNegativeBall()]
LOSSES = [pv.NEGATIVE_SQUARE, pv.SQUARED_ERROR, pv.SIGMOID, pv.LOGISTIC]


class Watched(Literal):
    """Keeps each estimate v, which the compiled solvers never form."""

    def __init__(self, problem):
        super().__init__(problem)
        self.estimates = []

    def move(self, x, v, step):
        self.estimates.append(v)
        return super().move(x, v, step)


def steps_of(solver, problem, rng):
    """x, v and x⁺ for each step, with the iterates from the real solver."""
    arguments, watched = CHOSEN.arguments(solver, problem.smoothness), Watched(problem)
    x0, step = problem.operator.prox(rng.normal(size=D), 1e-3), arguments["step"]
    samples = rng.integers(N, size=(T, 2, 3) if solver.name == "prox-saga" else (T, 3))
    if solver.name == "prox-saga":
        watched.saga(x0, step, samples)
    elif solver.name == "prox-svrg":
        watched.svrg(x0, step, samples, CHOSEN.epoch_length)
    else:
        refreshes = np.arange(T) % CHOSEN.epoch_length == 0
        watched.recursive(x0, step, samples, refreshes)
        arguments |= {"refreshes": refreshes} if solver.name == "prox-page" else {}
    watch = {"trace_at": range(T + 1), "monitor": lambda t, x: {"x": x}}
    path = solver.run(problem, x0, n_iter=T, samples=samples, **arguments, **watch).trace["x"]
    return zip(path[:-1], watched.estimates, path[1:], strict=True)


def quantities(problem, x, v, after):
    """What the checker's names stand for, scaled so that L = 1."""
    step, g = float(CHOSEN.rho) / problem.smoothness, problem.gradient(x)
    mapping = problem.gradient_mapping(x, step)
    vectors = {"G": mapping, "P": (x - after) / step, "e": v - g, "g": g}
    found = {
        f"{a}·{b}": u @ w / problem.smoothness
        for a, u in vectors.items()
        for b, w in vectors.items()
    }
    for name, point in {"x": x, "exact": x - step * mapping, "next": after}.items():
        found[f"f({name})"] = problem.smooth_value(point)
        found[f"h({name})"] = problem.operator.value(point)
    return {name: value / problem.smoothness for name, value in found.items()}


def value_of(terms, found):
    return sum(float(coefficient) * found[name] for name, coefficient in terms.items())


@pytest.mark.parametrize("operator", OPERATORS, ids=repr)
@pytest.mark.parametrize("solver", METHODS, ids=lambda solver: solver.name)
def test_no_slack_is_negative_and_the_identity_holds(solver, operator):
    proof, rng = search.propose(solver.name, N, CHOSEN), np.random.default_rng(0)
    terms = checker.step_terms(CHOSEN.rho, Fraction(proof["gain"]))
    squares = [{k: Fraction(text) for k, text in square.items()} for square in proof["squares"]]
    right = checker.total(
        *((Fraction(proof["multipliers"][name]), terms[name]) for name in terms),
        *((square.pop("weight"), checker.dot(square, square)) for square in squares),
    )
    for loss in LOSSES:
        problem = pv.Problem(rng.normal(size=(N, D)), loss, operator, rng.choice([-1, 1], N))
        for x, v, after in steps_of(solver, problem, rng):
            found = quantities(problem, x, v, after)
            for name in ("smoothness", "exact_to_x", "next_to_exact", "exact_to_next"):
                assert value_of(terms[name], found) >= -1e-13
            fall = (problem.objective(x) - problem.objective(after)) / problem.smoothness
            left = fall - found["G·G"] / float(proof["constant"])
            assert left == pytest.approx(value_of(right, found), abs=1e-13)


@pytest.mark.parametrize("solver", METHODS[:2], ids=lambda solver: solver.name)
def test_a_certified_stage_halves_the_gap_where_only_the_weaker_inequality_holds(solver):
    """F = x₁²/4 + ‖x‖₁. At (0, s), D_h(x, μ)/(2μ) = s − μs²/2 is below the gap for every μ."""
    problem = pv.Problem(np.array([[1.0, 0], [0, 0]] * 3), pv.SQUARED_ERROR, pv.L1(1))
    x0, kappa, rng = np.array([0.1, 0.8]), 2, np.random.default_rng(0)

    def half_d(x, mu):
        y = problem.operator.prox(x - problem.gradient(x) / mu, 1 / mu)
        model = problem.gradient(x) @ (y - x) + mu / 2 * (y - x) @ (y - x)
        return -mu * (model + problem.operator.value(y) - problem.operator.value(x))

    assert all(half_d(x0 * [0, 1], mu) < mu * 0.8 for mu in np.geomspace(1e-6, 1, 20))
    constant = checker.check(search.propose(solver.name, N, CHOSEN))
    n_iter = math.ceil(checker.stage_factor(constant, kappa) * kappa)
    watch = {"trace_at": range(n_iter), "monitor": lambda t, x: {"x": x}, "seed": rng}
    arguments = CHOSEN.arguments(solver, problem.smoothness)
    path = solver.run(problem, x0, n_iter=n_iter, **watch, **arguments).trace["x"]
    gaps = np.array([problem.objective(x) for x in path])
    assert (gaps / kappa <= [half_d(x, 1) + 1e-15 for x in path]).all()
    assert 0.1 < gaps.mean() / gaps[0] <= 0.5
