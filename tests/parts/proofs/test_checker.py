"""The checker accepts what is true at one n, and refuses the rest."""

import copy
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from proxverify.claims import theorems
from proxverify.claims.claim import Parameters
from proxverify.claims.formula import Formula
from proxverify.claims.successors import PAGE_BOUND, SPIDERBOOST_BOUND
from proxverify.parts.proofs import checker, search
from proxverify.parts.proofs.checker import W, X, Y
from proxverify.parts.proofs.methods import method_of

N = 1797
ONE_PER_METHOD = [theorems.THEOREM_2, theorems.THEOREM_4, SPIDERBOOST_BOUND, PAGE_BOUND]


def certificate(theorem, n=N, solver=0):
    solver = theorem.solvers[solver]
    return search.propose(method_of(solver), n, theorem.parameters_for(solver, n, {}))


@pytest.mark.parametrize(
    ("theorem", "solver", "most"),
    [
        (theorems.THEOREM_1, 0, 3.33 * N),
        (theorems.THEOREM_2, 0, 3.9),
        (theorems.THEOREM_3, 0, 5.72 * N),
        (theorems.THEOREM_4, 0, 6.3),
        (theorems.THEOREM_7, 0, 5.86),
        (theorems.THEOREM_7, 1, 6.3),
        (SPIDERBOOST_BOUND, 0, 3.6),
    ],
)
def test_the_constants_certified_for_digits(theorem, solver, most):
    assert 0.99 * most < checker.check(certificate(theorem, solver=solver)) <= most


@given(
    st.sampled_from(checker.UNBIASED + checker.RECURSIVE),
    st.integers(1, 10**7),
    st.fractions(0, 1, max_denominator=1000),
    st.integers(1, 10**4),
    st.integers(1, 999),
)
def test_every_proposal_is_accepted_and_lies_between_the_known_limits(
    method, n, share, m, per_mille
):
    b = max(1, int(n * share))
    gain = search.estimate_gain(method, n, b, m)
    longest = 2 / (1 + (1 + 4 * gain) ** 0.5)
    rho = Fraction(f"{longest * per_mille / 1000:.6g}")
    constant = checker.check(search.propose(method, n, Parameters(rho, b, m)))
    assert 2 / (rho * (2 - rho)) <= constant <= 2.0002 / rho


@given(
    st.sampled_from(checker.UNBIASED), st.integers(1, 300), st.fractions(0, 2, max_denominator=999)
)
def test_a_proposal_for_a_long_step_is_accepted_too(method, b, rho):
    if rho and (proof := search.propose(method, 300, Parameters(rho, b, 4))):
        assert checker.check(proof) >= 2 / (rho * (2 - rho))


@pytest.mark.parametrize(("method", "longest"), [("prox-svrg", "1.03"), ("prox-saga", "0.57")])
def test_the_longest_step_with_the_papers_sizes(method, longest):
    chosen = [Parameters(Fraction(longest) + more, 1020, 31) for more in (0, Fraction(1, 100))]
    assert checker.check(search.propose(method, 32561, chosen[0]))
    assert search.propose(method, 32561, chosen[1]) is None


def test_too_long_a_step_gets_no_certificate():
    assert search.propose("prox-svrg", N, Parameters(Fraction(1, 3), 1, N)) is None


@pytest.mark.parametrize("theorem", ONE_PER_METHOD, ids=lambda theorem: theorem.id)
def test_a_constant_below_the_lower_bound_is_refused(theorem):
    forged = certificate(theorem)
    rho, true = Fraction(forged["rho"]), Fraction(forged["constant"])
    false = 2 / (rho * (2 - rho)) - Fraction(1, 10**9)
    forged["constant"] = str(false)
    with pytest.raises(checker.Refused, match="two sides differ in G·G"):
        checker.check(forged)
    last = forged["squares"][-1]  # a forger who mends the identity needs a negative square
    last["weight"] = str(Fraction(last["weight"]) + 1 / true - 1 / false)
    with pytest.raises(checker.Refused, match="negative weight"):
        checker.check(forged)


@pytest.mark.parametrize("theorem", ONE_PER_METHOD, ids=lambda theorem: theorem.id)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_change_to_any_entry_is_refused(theorem, sign):
    true = certificate(theorem)
    # Towards less noise, a certificate stays true.
    noisier = {"batch_size": -1, "n" if theorem is theorems.THEOREM_4 else "epoch_length": 1}
    paths = [(key,) for key in ("rho", "gain", "constant", *noisier)]
    paths += [("multipliers", name) for name in true["multipliers"]]
    paths += [("squares", k, name) for k, square in enumerate(true["squares"]) for name in square]
    assert len(paths) == 23
    for *way, last in paths:
        holder = changed = copy.deepcopy(true)
        for key in way:
            holder = holder[key]
        old = holder[last]
        tiny = Fraction(sign, 10**30)
        holder[last] = old + noisier[last] if last in noisier else str(Fraction(old) + tiny)
        with pytest.raises(checker.Refused):
            checker.check(changed)


def test_a_biased_method_may_not_use_the_proof_for_an_unbiased_one():
    proof = search.propose("prox-svrg", N, Parameters(Fraction(1, 3), 4, 2))  # both gains are 1/4
    with pytest.raises(checker.Refused, match="for unbiased"):
        checker.check(proof | {"method": "prox-spiderboost"})


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"constant": 3.9}, "not an exact number"),
        ({"constant": "1e999999999"}, "not an exact number"),
        ({"rho": "1/0"}, "not an exact number"),
        ({"constant": "-4"}, "above 0"),
        ({"batch_size": 0}, "not a whole number"),
        ({"method": "prox-sgd"}, "method must be one of"),
        ({"multipliers": {}}, "'smoothness' is missing"),
        ({"claim": "theorem-4"}, "'claim' is no field"),
        ({"squares": 3}, "not laid out"),
    ],
)
def test_a_malformed_certificate_is_refused_with_its_fault(change, reason):
    with pytest.raises(checker.Refused, match=reason):
        checker.check(certificate(theorems.THEOREM_2) | change)


@pytest.mark.parametrize(
    ("value", "holds"),
    [
        (0, True),
        (X - X, True),
        ((X - Y) ** 2 / (1 + X), True),
        (1 / W - 1 / (W + X), True),
        (-1, False),
        (-X * Y, False),
        (X - Y, False),
        ((X - Y) ** 3, False),
        ((X - 10**9) ** 2 - Fraction(1, 10**9), False),
    ],
)
def test_signs(value, holds):
    assert checker.never_negative(value) is holds


@pytest.mark.parametrize(
    "text", ["1/(n − 2)", "1/(n − 1)", "n^(1/2)", "2^(1/2)", "9^99", "b", "1 if n else 2", "f(n)"]
)
def test_a_formula_that_is_not_exact_for_every_n_is_refused(text):
    with pytest.raises(checker.Refused):
        checker.evaluate(text, {"n": 1 + X})


def at(ratio, point):
    def value(polynomial):
        return sum(c * math.prod(map(pow, point, exponents)) for exponents, c in polynomial)

    return ratio.scale * math.prod(Fraction(value(p)) ** k for p, k in ratio.powers.items())


FORMULAS = st.recursive(
    st.sampled_from(["n", "b", "m", "ρ", "2", "0.3"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+−"), inner)
        | st.builds("({})({})²".format, inner, inner)
        | st.builds("({})/(n + ρ)".format, inner)
    ),
    max_leaves=8,
)


@given(FORMULAS, st.tuples(*[st.fractions(1, 9, max_denominator=7)] * 4))
def test_the_checker_and_the_runs_read_a_formula_alike(text, values):
    symbolic = checker.evaluate(text, {"n": 1 + X, "b": Y, "m": checker.Z, "ρ": W}) + 0 * X
    n, b, m, rho = values
    assert at(symbolic, (0, n - 1, b, m, rho)) == Formula(text, "nbmρ")(*values)


@given(st.lists(st.integers(-3, 3), min_size=6, max_size=6))
def test_semidefinite_agrees_with_the_eigenvalues(entries):
    matrix = np.zeros((3, 3))
    matrix[np.triu_indices(3)] = entries
    form = dict(zip(("a·a", "a·b", "a·c", "b·b", "b·c", "c·c"), entries, strict=True))
    assert checker.semidefinite(form) == (np.linalg.eigvalsh(matrix + matrix.T)[0] > -1e-9)
    assert not checker.semidefinite(form | {"f(x)": 1})
