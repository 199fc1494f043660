"""Theorems 1–9 and the extension of Section 5.

Each formula is written once, and is printed, run and certified from that text.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from proxverify.claims.claim import (
    LinearRateTheorem,
    Options,
    Parameters,
    PowerRule,
    StationarityTheorem,
    Theorem,
    ceil_power,
    inequality,
)
from proxverify.claims.formula import Formula
from proxverify.claims.wording import AnyTheorem, worded
from proxverify.solvers.methods import PL_SAGA, PL_SVRG, PROX_SAGA, PROX_SVRG

THIRD, TWO_THIRDS, HALF, FIFTH = Fraction(1, 3), Fraction(2, 3), Fraction(1, 2), Fraction(1, 5)

BATCH_FITS = inequality("b ≤ n")
RHO_BELOW_HALF = inequality("ρ < 1/2")
RHO_AT_MOST_FIFTH = inequality("ρ ≤ 1/5")
SVRG_CONDITION = inequality("4ρ²m²/b + ρ ≤ 1", PROX_SVRG)
SAGA_CONDITION = inequality("16n²ρ²/b³ + ρ ≤ 1", PROX_SAGA)
_STATIONARITY_CONDITIONS = (BATCH_FITS, RHO_BELOW_HALF, SVRG_CONDITION, SAGA_CONDITION)
_PL_CONDITIONS = (BATCH_FITS, RHO_AT_MOST_FIFTH, SVRG_CONDITION, SAGA_CONDITION)
_GENERAL_CONSTANT, _GENERAL_STAGE = Formula("2/(ρ(1 − 2ρ))"), Formula("6/ρ", "ρ")


def general_constant(n: Any, rho: Any) -> Any:
    return _GENERAL_CONSTANT(n, rho)


def longest_epoch(rho: Fraction, batch_size: int) -> int:
    """The largest m that the condition on ProxSVRG allows, and at least 1."""
    return max(1, math.isqrt(max(0, math.floor(batch_size * (1 - rho) / (4 * rho**2)))))


def largest_saga_rho(n: int, batch_size: int, at_most: Fraction) -> Fraction:
    """The largest ρ that the condition on ProxSAGA allows, rounded down to three digits."""
    root = 2 / (1 + math.sqrt(1 + 64 * n**2 / batch_size**3))
    scale = 10 ** (2 - math.floor(math.log10(root)))
    return min(Fraction(math.ceil(root * scale) - 1, scale), at_most)


def _svrg_at_the_edge(n: int, options: Options) -> Parameters:
    """Unless configured: b = ⌈√n⌉, ρ = 1/10 and the longest epoch that these allow."""
    batch_size = options.get("batch_size") or ceil_power(n, HALF)
    rho = Fraction(str(options.get("rho") or "0.1"))
    return Parameters(
        rho, batch_size, options.get("epoch_length") or longest_epoch(rho, batch_size)
    )


def _saga_at_the_edge(n: int, options: Options) -> Parameters:
    """Unless configured: b = ⌈√n⌉ and the largest ρ that it allows, up to 2/5."""
    batch_size = options.get("batch_size") or ceil_power(n, HALF)
    largest = largest_saga_rho(n, batch_size, Fraction(2, 5))
    return Parameters(Fraction(str(options.get("rho") or largest)), batch_size)


def _saga_with_large_batches(n: int, options: Options) -> Parameters:
    """Unless configured: b = 2⌈n^(2/3)⌉ and ρ = 3/20. Small b would store many past iterates."""
    batch_size = options.get("batch_size") or min(n, 2 * ceil_power(n, TWO_THIRDS))
    largest = largest_saga_rho(n, batch_size, Fraction(3, 20))
    return Parameters(Fraction(str(options.get("rho") or largest)), batch_size)


def _theorem(kind: type[AnyTheorem], number: int, **fields: Any) -> AnyTheorem:
    return worded(kind(id=f"theorem-{number}", title=f"Theorem {number}", statement="", **fields))


THEOREM_1 = _theorem(
    StationarityTheorem,
    1,
    summary="ProxSVRG, b = 1",
    solvers=(PROX_SVRG,),
    parameters=PowerRule(Formula("1/(3n)", "n"), epoch_exponent=Fraction(1)),
    conditions=_STATIONARITY_CONDITIONS,
    constant=Formula("18n²/(3n − 2)"),
)
THEOREM_2 = _theorem(
    StationarityTheorem,
    2,
    summary="ProxSVRG, minibatches",
    solvers=(PROX_SVRG,),
    parameters=PowerRule(Formula("1/3", "n"), TWO_THIRDS, THIRD),
    conditions=_STATIONARITY_CONDITIONS,
    constant=Formula("18"),
    problems=("nnpca", "sigmoid-l1", "signed-nnpca", "unequal-norms"),
)
THEOREM_3 = _theorem(
    StationarityTheorem,
    3,
    summary="ProxSAGA, b = 1",
    solvers=(PROX_SAGA,),
    parameters=PowerRule(Formula("1/(5n)", "n")),
    conditions=_STATIONARITY_CONDITIONS,
    constant=Formula("50n²/(5n − 2)"),
)
THEOREM_4 = _theorem(
    StationarityTheorem,
    4,
    summary="ProxSAGA, minibatches",
    solvers=(PROX_SAGA,),
    parameters=PowerRule(Formula("1/5", "n"), TWO_THIRDS),
    conditions=_STATIONARITY_CONDITIONS,
    constant=Formula("50/3"),
    problems=("nnpca", "sigmoid-l1", "signed-nnpca", "unequal-norms"),
)
THEOREM_5 = _theorem(
    StationarityTheorem,
    5,
    summary="ProxSVRG, any b and ρ",
    solvers=(PROX_SVRG,),
    parameters=_svrg_at_the_edge,
    conditions=_STATIONARITY_CONDITIONS,
    constant=_GENERAL_CONSTANT,
)
THEOREM_6 = _theorem(
    StationarityTheorem,
    6,
    summary="ProxSAGA, any b and ρ",
    solvers=(PROX_SAGA,),
    parameters=_saga_at_the_edge,
    conditions=_STATIONARITY_CONDITIONS,
    constant=_GENERAL_CONSTANT,
)
THEOREM_7 = _theorem(
    LinearRateTheorem,
    7,
    summary="linear rate under PL",
    solvers=(PL_SVRG, PL_SAGA),
    parameters=PowerRule(Formula("1/5", "n"), TWO_THIRDS, THIRD),
    conditions=_PL_CONDITIONS,
    stage_factor=Formula("30", "ρ"),
    needs_large_kappa=True,
)
THEOREM_8 = _theorem(
    LinearRateTheorem,
    8,
    summary="PL-SVRG, any b and ρ",
    solvers=(PL_SVRG,),
    parameters=_svrg_at_the_edge,
    conditions=_PL_CONDITIONS,
    stage_factor=_GENERAL_STAGE,
)
THEOREM_9 = _theorem(
    LinearRateTheorem,
    9,
    summary="PL-SAGA, any b and ρ",
    solvers=(PL_SAGA,),
    parameters=_saga_with_large_batches,
    conditions=_PL_CONDITIONS,
    stage_factor=_GENERAL_STAGE,
)


def _non_uniform(uniform: StationarityTheorem, suffix: str) -> StationarityTheorem:
    label = uniform.solvers[0].label
    return replace(
        uniform,
        id=f"section-5-non-uniform-{suffix}",
        title=f"Section 5, {label}",
        summary="non-uniform sampling",
        statement="The paper says that its results carry over to non-uniform sampling, and gives "
        r"no formula. Our reading: draw $I_t$ with $p_i \propto L_i$ and divide each term by "
        rf"$np_i$; then {uniform.title} holds with the mean of the $L_i$ in place of $L$.",
        problems=("unequal-norms",),
        sampling="smoothness",
    )


STATIONARITY_THEOREMS = (THEOREM_1, THEOREM_2, THEOREM_3, THEOREM_4, THEOREM_5, THEOREM_6)
THEOREMS: tuple[Theorem, ...] = (
    *STATIONARITY_THEOREMS,
    THEOREM_7,
    THEOREM_8,
    THEOREM_9,
    _non_uniform(THEOREM_2, "svrg"),
    _non_uniform(THEOREM_4, "saga"),
)
