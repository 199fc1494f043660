"""Each method's gain, in fractions over all sample paths."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from proxverify.parts.proofs import checker
from proxverify.parts.proofs.search import estimate_gain

STEP = Fraction(1, 5)
# f_i′(x) = a_i·x + c_i over x ≤ 1. Curvatures of ±1 make the most noise that L = 1 allows.
NOISY = [(1, -1), (-1, 0)]
UNEVEN = [(1, -2), (-1, 1), (Fraction(-1, 2), Fraction(-1, 2))]


def proved_gain(method, n, b, m):
    """The checker accepts it, and refuses one that is a little smaller. ProxSAGA's is not tight."""
    gain = Fraction(estimate_gain(method, n, b, m))
    checker.check_gain(method, gain * (1 + Fraction(1, 10**12)), n, b, m)
    with pytest.raises(checker.Refused, match="gain"):
        checker.check_gain(
            method, gain * (1 - Fraction(1, 4 if method == "prox-saga" else 10**6)), n, b, m
        )
    return gain


def mean(values):
    values = list(values)
    return sum(values) / Fraction(len(values))


def branches(method, rows, b, m, t, x, memory):
    """The probability, the estimate and the next memory of each outcome of step t."""
    now = [a * x + c for a, c in rows]
    batches = list(product(range(len(rows)), repeat=b))
    if t == 0 or (method in ("prox-svrg", "prox-spiderboost") and t % m == 0):
        yield 1, mean(now), (now, mean(now))
        return
    chance, (before, last_v) = Fraction(1, len(batches)), memory
    if method == "prox-page":
        yield Fraction(1, m), mean(now), (now, mean(now))
        chance *= 1 - Fraction(1, m)
    for batch in batches:
        v = last_v + mean(now[i] - before[i] for i in batch)
        if method == "prox-saga":
            for renewed in batches:
                table = [now[i] if i in renewed else before[i] for i in range(len(rows))]
                yield chance**2, v, (table, mean(table))
        else:
            yield chance, v, memory if method == "prox-svrg" else (now, v)


def sums(method, rows, b, m, n_iter, t=0, x=Fraction(0), memory=None):
    """E Σe², E Σd² and the largest |E[e]| given the past, from step t on."""
    errors = moves = bias = largest = 0
    for chance, v, kept in branches(method, rows, b, m, t, x, memory) if t < n_iter else ():
        e, after = v - mean(a * x + c for a, c in rows), min(x - STEP * v, 1)
        later = sums(method, rows, b, m, n_iter, t + 1, after, kept)
        errors += chance * (e**2 + later[0])
        moves += chance * ((after - x) ** 2 + later[1])
        bias, largest = bias + chance * e, max(largest, later[2])
    return errors, moves, max(largest, abs(bias))


@pytest.mark.parametrize(
    ("method", "rows", "b", "m", "n_iter"),
    [
        ("prox-svrg", NOISY, 1, 4, 8),
        ("prox-svrg", UNEVEN, 2, 3, 4),
        ("prox-saga", NOISY, 1, 1, 6),
        ("prox-saga", UNEVEN, 2, 1, 3),
        ("prox-spiderboost", NOISY, 1, 4, 8),
        ("prox-spiderboost", UNEVEN, 2, 3, 4),
        ("prox-page", NOISY, 1, 2, 7),
        ("prox-page", UNEVEN, 2, 3, 4),
    ],
)
def test_the_gain_holds_exactly(method, rows, b, m, n_iter):
    errors, moves, bias = sums(method, rows, b, m, n_iter)
    allowed = proved_gain(method, len(rows), b, m) * moves
    assert allowed / (5 if rows is NOISY else 10) < errors <= allowed
    assert (bias == 0) == (method in ("prox-svrg", "prox-saga"))


@pytest.mark.parametrize("m", [2, 3, 12, 200])
def test_no_smaller_gain_bounds_the_distances_to_the_snapshot(m):
    least = np.linalg.norm(np.tri(m - 1), 2) ** 2
    assert least * (1 - 1e-13) <= proved_gain("prox-svrg", 1, 1, m) <= least * (1 + 1e-10)


@pytest.mark.parametrize(("n", "b"), [(1, 1), (2, 1), (3, 2), (4, 3)])
def test_one_renewal_of_the_table_has_the_assumed_moments(n, b):
    lags, d = [Fraction(k) for k in (3, -7, 2, 5)[:n]], Fraction(2)
    tables = [
        [d + (0 if i in renewed else lag) for i, lag in enumerate(lags)]
        for renewed in product(range(n), repeat=b)
    ]
    p, big_d, w = 1 - (1 - Fraction(1, n)) ** b, mean(lag**2 for lag in lags), mean(lags)
    assert mean(y**2 for table in tables for y in table) == d**2 + (1 - p) * (big_d + 2 * d * w)
    assert mean(mean(table) ** 2 for table in tables) <= (d + (1 - p) * w) ** 2 + p * big_d / n


@pytest.mark.parametrize(("n", "b"), [(2, 1), (5, 2), (40, 12)])
def test_steps_that_watch_the_table_need_the_factor_in_n(n, b):
    """The most that Σ(D − λd²) can be is c·D + c′·w², and finite only if λ/b is a gain."""
    q, both_kept = (1 - 1 / n) ** b, (1 - 2 / n) ** b

    def stays_finite(lam):
        c = c_prime = 0.0
        for _ in range(20_000):
            if (both := c + c_prime) >= lam:
                return False
            c = 1 + q * c + c_prime * (q - both_kept) / n
            c_prime = both_kept * c_prime + (q * both) ** 2 / (lam - both)
        return True

    assert stays_finite(b * float(proved_gain("prox-saga", n, b, 1)))
    assert not stays_finite((1 + q) / (1 - q) ** 2)
