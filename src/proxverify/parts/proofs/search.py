"""Propose a certificate for one n. Nothing here is trusted, and no code is shared with the checker.

Divided by η, the identity leaves a quadratic form in G, P and e that must be a sum of squares:

    (1 + τ − γ)·G² − (1 + 2τ)·G·P + (1 − ρ/2 + τ − Bk)·P² − (1 + τ)·P·e + B·e² + c·G·e

Here k = ρ²K and C = 1/(ργ). For a biased estimate c is fixed, and τ and B have a closed form. For
an unbiased one c is free, the best B follows from τ, and the semidefinite program has one unknown.
"""

import math
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import TypedDict

from scipy.optimize import minimize_scalar

from proxverify.claims.claim import Parameters

_MARGIN = 1e-8  # keeps a proposal feasible through its rounding
_LEAST_K = 1e-14  # without noise the best τ is infinite
_LARGEST = 1000  # of C·ρ; nearer to the longest step, rounding could spoil a proposal
_HALF = Fraction(1, 2)


class Certificate(TypedDict):
    """Numbers that are not counts are exact, as text."""

    method: str
    n: int
    rho: str
    batch_size: int
    epoch_length: int
    gain: str
    constant: str
    multipliers: dict[str, str]
    squares: list[dict[str, str]]


def estimate_gain(method: str, n: int, b: int, m: int) -> float:
    if method == "prox-saga":
        p = -math.expm1(b * math.log1p(-1 / n)) if n > 1 else 1
        return (2 - p) * (1 + 0.5 / n) ** 2 / (b * p**2)
    if method == "prox-svrg" and m > 1:
        return 1 / (4 * b * math.sin(math.pi / (4 * m - 2)) ** 2)
    return (m - 1) / b


def propose(method: str, n: int, chosen: Parameters) -> Certificate | None:
    """None where the step is too long for this kind of proof."""
    rho, b, m = chosen.rho, chosen.batch_size, chosen.epoch_length
    written_gain = rounded_up(estimate_gain(method, n, b, m) * (1 + _MARGIN), 10)
    k = rho**2 * Fraction(written_gain)
    unbiased = method in ("prox-svrg", "prox-saga")
    if not (estimate_constant(float(rho), float(k)) < _LARGEST / rho if unbiased else rho + k < 1):
        return None
    found = (_search if unbiased else _closed_form)(float(rho), max(float(k), _LEAST_K))[:2]
    tau, big_b = (Fraction(rounded_up(value, 12)) for value in found)
    gp, pp, pe = -_HALF - tau, 1 - rho / 2 + tau - big_b * k, -(1 + tau) / 2
    natural_ge = (1 + tau) / 2
    ge = gp * pe / pp if unbiased else natural_ge
    # LDLᵀ in the order P, e, G. The last pivot is what rounding C upward leaves over.
    ee_left, ge_left = big_b - pe**2 / pp, ge - gp * pe / pp
    gamma = 1 + tau - gp**2 / pp - ge_left**2 / ee_left
    constant = rounded_up(1 / (rho * gamma), 5)
    squares = [
        (rho * pp, gp / pp, 1, pe / pp),
        (rho * ee_left, ge_left / ee_left, 0, 1),
        (rho * gamma - 1 / Fraction(constant), 1, 0, 0),
    ]
    multipliers = {
        "smoothness": 1,
        "exact_to_x": 1,
        "next_to_exact": 1 + tau,
        "exact_to_next": tau,
        "variance": rho * big_b,
        "bias": 2 * rho * (natural_ge - ge),
    }
    return Certificate(
        method=method,
        n=n,
        rho=str(rho),
        batch_size=b,
        epoch_length=m,
        gain=written_gain,
        constant=constant,
        multipliers={name: str(value) for name, value in multipliers.items()},
        squares=[dict(zip(("weight", *"GPe"), map(str, row), strict=True)) for row in squares],
    )


def _closed_form(rho: float, k: float) -> tuple[float, float]:
    s = math.sqrt(k)
    tau = (1 - rho - k) / (s * (1 + s))
    return tau, (1 + tau) / 2


def estimate_constant(rho: float, k: float) -> float:
    """The C of an unbiased method with k = ρ²K; infinite where the step is too long."""
    gamma = _search(rho, max(k, _LEAST_K))[2] if k < 1 and rho < 2 else 0
    return 1 / (rho * gamma) if gamma > 0 else math.inf


def _search(rho: float, k: float) -> tuple[float, float, float]:
    """τ, B and γ."""
    least = max(0, (math.sqrt(k) - 1 + rho / 2) / (1 - math.sqrt(k)))  # τ, for the root to exist

    def pivot(tau: float) -> float:
        """The coefficient of P² at the least B that keeps the form in P and e semidefinite."""
        room = 1 - rho / 2 + tau
        return (room + math.sqrt(max(0, room**2 - k * (1 + tau) ** 2))) / 2

    def loss(log_size: float) -> float:
        tau = least + math.expm1(log_size)
        return (0.5 + tau) ** 2 / pivot(tau) - (1 + tau)

    best = minimize_scalar(loss, bounds=(0, 14), method="bounded", options={"xatol": 1e-8})
    tau = least + math.expm1(best.x)
    return tau, (1 + tau) ** 2 / (4 * pivot(tau)) * (1 + _MARGIN), -best.fun


def rounded_up(value: float | Fraction, digits: int) -> str:
    context = Context(prec=digits, rounding=ROUND_CEILING)
    return f"{context.divide(*value.as_integer_ratio()):f}"
