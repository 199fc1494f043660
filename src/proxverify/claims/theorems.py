"""Theorems 1–9 and the extension of Section 5. Their constants stand here and nowhere else."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from proxverify.claims.claim import (
    Condition,
    LinearRateTheorem,
    Options,
    Parameters,
    PowerRule,
    StationarityTheorem,
    Theorem,
    ceil_power,
)
from proxverify.solvers.methods import PL_SAGA, PL_SVRG, PROX_SAGA, PROX_SVRG

THIRD, TWO_THIRDS, HALF, FIFTH = Fraction(1, 3), Fraction(2, 3), Fraction(1, 2), Fraction(1, 5)

BATCH_FITS = Condition("b ≤ n", lambda n, rho, b, m: b / n)
RHO_BELOW_HALF = Condition("ρ < 1/2", lambda n, rho, b, m: rho, HALF, strict=True)
RHO_AT_MOST_FIFTH = Condition("ρ ≤ 1/5", lambda n, rho, b, m: rho, FIFTH)
SVRG_CONDITION = Condition(
    "4ρ²m²/b + ρ ≤ 1", lambda n, rho, b, m: 4 * rho**2 * m**2 / b + rho, solver=PROX_SVRG
)
SAGA_CONDITION = Condition(
    "16n²ρ²/b³ + ρ ≤ 1", lambda n, rho, b, m: 16 * n**2 * rho**2 / b**3 + rho, solver=PROX_SAGA
)
_STATIONARITY_CONDITIONS = (BATCH_FITS, RHO_BELOW_HALF, SVRG_CONDITION, SAGA_CONDITION)
_PL_CONDITIONS = (BATCH_FITS, RHO_AT_MOST_FIFTH, SVRG_CONDITION, SAGA_CONDITION)


def general_constant(n: Any, rho: Any) -> Any:
    return 2 / (rho * (1 - 2 * rho))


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


def _bounded_by(factor: str) -> str:
    return rf"$E‖G_\eta(x_a)‖^2 \le {factor} \cdot \frac{{F(x^0) - F^*}}{{T}}$."


_GENERAL_BOUND = _bounded_by(r"\frac{2L}{\rho(1 - 2\rho)}")
_HALVING = r"$E[F(x^K) - F^*] \le \frac{F(x^0) - F^*}{2^K}$."
_SVRG_LATEX = r"$4\rho^2 m^2/b + \rho \le 1$"
_SAGA_LATEX = r"$16n^2\rho^2/b^3 + \rho \le 1$"
_PL_SETTING = r"with $b \le n$, $\eta = \rho/L$, $T = \lceil 6\kappa/\rho \rceil$, $\rho \le 1/5$"

THEOREM_1 = StationarityTheorem(
    id="theorem-1",
    title="Theorem 1",
    summary="ProxSVRG, b = 1",
    statement=r"ProxSVRG with $b = 1$, $\eta = 1/(3Ln)$, $m = n$ and $T$ a multiple of $m$ has "
    + _bounded_by(r"\frac{18Ln^2}{3n - 2}"),
    solvers=(PROX_SVRG,),
    parameters=PowerRule(lambda n: 1 / (3 * n), epoch_exponent=Fraction(1)),
    conditions=_STATIONARITY_CONDITIONS,
    constant=lambda n, rho: 18 * n**2 / (3 * n - 2),
)
THEOREM_2 = StationarityTheorem(
    id="theorem-2",
    title="Theorem 2",
    summary="ProxSVRG, minibatches",
    statement=r"ProxSVRG with $b = n^{2/3}$, $\eta = 1/(3L)$, $m = \lfloor n^{1/3} \rfloor$ and "
    "$T$ a multiple of $m$ has " + _bounded_by("18L"),
    solvers=(PROX_SVRG,),
    parameters=PowerRule(lambda n: THIRD, TWO_THIRDS, THIRD),
    conditions=_STATIONARITY_CONDITIONS,
    constant=lambda n, rho: 18,
    problems=("nnpca", "sigmoid-l1", "signed-nnpca", "unequal-norms"),
)
THEOREM_3 = StationarityTheorem(
    id="theorem-3",
    title="Theorem 3",
    summary="ProxSAGA, b = 1",
    statement=r"ProxSAGA with $b = 1$ and $\eta = 1/(5Ln)$ has "
    + _bounded_by(r"\frac{50Ln^2}{5n - 2}"),
    solvers=(PROX_SAGA,),
    parameters=PowerRule(lambda n: 1 / (5 * n)),
    conditions=_STATIONARITY_CONDITIONS,
    constant=lambda n, rho: 50 * n**2 / (5 * n - 2),
)
THEOREM_4 = StationarityTheorem(
    id="theorem-4",
    title="Theorem 4",
    summary="ProxSAGA, minibatches",
    statement=r"ProxSAGA with $b = n^{2/3}$ and $\eta = 1/(5L)$ has "
    + _bounded_by(r"\frac{50L}{3}"),
    solvers=(PROX_SAGA,),
    parameters=PowerRule(lambda n: FIFTH, TWO_THIRDS),
    conditions=_STATIONARITY_CONDITIONS,
    constant=lambda n, rho: Fraction(50, 3),
    problems=("nnpca", "sigmoid-l1", "signed-nnpca", "unequal-norms"),
)
THEOREM_5 = StationarityTheorem(
    id="theorem-5",
    title="Theorem 5",
    summary="ProxSVRG, any b and ρ",
    statement=r"ProxSVRG with $b \le n$, $\eta = \rho/L$, $\rho < 1/2$, "
    f"{_SVRG_LATEX} and $T$ a multiple of $m$ has {_GENERAL_BOUND}",
    solvers=(PROX_SVRG,),
    parameters=_svrg_at_the_edge,
    conditions=_STATIONARITY_CONDITIONS,
    constant=general_constant,
)
THEOREM_6 = StationarityTheorem(
    id="theorem-6",
    title="Theorem 6",
    summary="ProxSAGA, any b and ρ",
    statement=r"ProxSAGA with $b \le n$, $\eta = \rho/L$, $\rho < 1/2$ and "
    f"{_SAGA_LATEX} has {_GENERAL_BOUND}",
    solvers=(PROX_SAGA,),
    parameters=_saga_at_the_edge,
    conditions=_STATIONARITY_CONDITIONS,
    constant=general_constant,
)
THEOREM_7 = LinearRateTheorem(
    id="theorem-7",
    title="Theorem 7",
    summary="linear rate under PL",
    statement=r"For a $\mu$-PL function with $\kappa = L/\mu > n^{1/3}$, PL-SVRG and PL-SAGA with "
    r"$b = n^{2/3}$, $\eta = 1/(5L)$, $m = \lfloor n^{1/3} \rfloor$ and "
    rf"$T = \lceil 30\kappa \rceil$ have {_HALVING}",
    solvers=(PL_SVRG, PL_SAGA),
    parameters=PowerRule(lambda n: FIFTH, TWO_THIRDS, THIRD),
    conditions=_PL_CONDITIONS,
    stage_factor=lambda rho: 30,
    needs_large_kappa=True,
)
THEOREM_8 = LinearRateTheorem(
    id="theorem-8",
    title="Theorem 8",
    summary="PL-SVRG, any b and ρ",
    statement=rf"For a $\mu$-PL function, PL-SVRG {_PL_SETTING} and {_SVRG_LATEX} has {_HALVING}",
    solvers=(PL_SVRG,),
    parameters=_svrg_at_the_edge,
    conditions=_PL_CONDITIONS,
    stage_factor=lambda rho: 6 / rho,
)
THEOREM_9 = LinearRateTheorem(
    id="theorem-9",
    title="Theorem 9",
    summary="PL-SAGA, any b and ρ",
    statement=rf"For a $\mu$-PL function, PL-SAGA {_PL_SETTING} and {_SAGA_LATEX} has {_HALVING}",
    solvers=(PL_SAGA,),
    parameters=_saga_with_large_batches,
    conditions=_PL_CONDITIONS,
    stage_factor=lambda rho: 6 / rho,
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
