"""Corollaries 1–7 and Table 1: the oracle calls that reach accuracy ε."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from proxverify.claims import theorems
from proxverify.claims.claim import Claim, Parameters, Theorem
from proxverify.claims.successors import SUCCESSORS
from proxverify.solvers import methods
from proxverify.solvers.methods import Solver

GENERAL_BATCH = 16  # b in Corollaries 5 and 6, while another variable moves


class Point(NamedTuple):
    """Under PL, ε is relative to F(x⁰) − F*; otherwise κ plays no part.

    Only Corollaries 5 and 6 leave `batch_size` free.
    """

    n: int
    epsilon: float
    kappa: float = 0.0
    batch_size: int = GENERAL_BATCH

    @property
    def log(self) -> float:
        return math.log(1 / self.epsilon)


@dataclass(frozen=True)
class Order:
    """O(·) of a sum of `terms`."""

    latex: str
    terms: Callable[[Point], tuple[float, ...]]


@dataclass(frozen=True)
class Rate:
    """A method with its parameters, and the orders claimed for it.

    `theorem` supplies the constant behind O(·); the two baselines have none in the paper.
    `own_parameters(n, b)` replaces its parameters.
    """

    id: str
    label: str
    claims: tuple[str, ...]
    solver: Solver
    ifo: Order
    po: Order
    theorem: Theorem | None = None
    own_parameters: Callable[..., Parameters] | None = None
    under_pl: bool = False


def _corollary_5(n: int, b: int = GENERAL_BATCH) -> Parameters:
    return Parameters(Fraction(1, 4), b, math.isqrt(b))


def _corollary_6(n: int, b: int = GENERAL_BATCH) -> Parameters:
    return Parameters(min(theorems.FIFTH, Fraction(math.isqrt(b**3), 5 * n)), b)


_LINEAR = Order(r"n/\varepsilon", lambda p: (p.n / p.epsilon,))
_INVERSE = Order(r"1/\varepsilon", lambda p: (1 / p.epsilon,))
_INVERSE_SQUARE = Order(r"1/\varepsilon^2", lambda p: (p.epsilon**-2,))
_BEST = Order(r"n + n^{2/3}/\varepsilon", lambda p: (p.n, p.n ** (2 / 3) / p.epsilon))
_GENERAL = Order(
    r"n + n/(b^{1/2}\varepsilon) + b/\varepsilon",
    lambda p: (p.n, p.n / p.batch_size**0.5 / p.epsilon, p.batch_size / p.epsilon),
)
_SAGA_PO = Order(
    r"\max(1, n/b^{3/2})/\varepsilon",
    lambda p: (1 / p.epsilon, p.n / p.batch_size**1.5 / p.epsilon),
)
_PL_BEST = Order(
    r"(n + \kappa n^{2/3})\log(1/\varepsilon)",
    lambda p: (p.n * p.log, p.kappa * p.n ** (2 / 3) * p.log),
)
_PL_GD = Order(r"n\kappa\log(1/\varepsilon)", lambda p: (p.n * p.kappa * p.log,))
_PL_PO = Order(r"\kappa\log(1/\varepsilon)", lambda p: (p.kappa * p.log,))

_SVRG, _SAGA, _TABLE = methods.PROX_SVRG, methods.PROX_SAGA, "table-1"
_1, _2, _3, _4, _5, _6 = theorems.STATIONARITY_THEOREMS
_7 = theorems.THEOREM_7
# fmt: off
RATES = (
    Rate("svrg-1", "ProxSVRG, b = 1", ("corollary-1",), _SVRG, _LINEAR, _LINEAR, _1),
    Rate("svrg", "ProxSVRG", ("corollary-2", _TABLE), _SVRG, _BEST, _INVERSE, _2),
    Rate("saga-1", "ProxSAGA, b = 1", ("corollary-3",), _SAGA, _LINEAR, _LINEAR, _3),
    Rate("saga", "ProxSAGA", ("corollary-4", _TABLE), _SAGA, _BEST, _INVERSE, _4),
    Rate("svrg-b", "ProxSVRG, any b", ("corollary-5",), _SVRG, _GENERAL, _INVERSE,
         _5, _corollary_5),
    Rate("saga-b", "ProxSAGA, any b", ("corollary-6",), _SAGA, _GENERAL, _SAGA_PO,
         _6, _corollary_6),
    Rate("pl-svrg", "PL-SVRG", ("corollary-7", _TABLE), methods.PL_SVRG, _PL_BEST, _PL_PO, _7,
         under_pl=True),
    Rate("pl-saga", "PL-SAGA", ("corollary-7", _TABLE), methods.PL_SAGA, _PL_BEST, _PL_PO, _7,
         under_pl=True),
    Rate("gd", "ProxGD", (_TABLE,), methods.PROX_GD, _LINEAR, _INVERSE),
    Rate("pl-gd", "ProxGD under PL", (_TABLE,), methods.PROX_GD, _PL_GD, _PL_PO, under_pl=True),
    Rate("sgd", "ProxSGD, b growing as 1/ε", (_TABLE,), methods.PROX_SGD, _INVERSE_SQUARE,
         _INVERSE),
)
# fmt: on

# No claims of the paper: two later methods, and ProxSVRG to compare them with.
_ROOT = Order(r"n + n^{1/2}/\varepsilon", lambda p: (p.n, p.n**0.5 / p.epsilon))
LATER_RATES = (
    Rate("svrg-beside-later", _SVRG.label, (), _SVRG, _BEST, _INVERSE, _2),
    *(Rate(t.id, t.title, (), t.solvers[0], _ROOT, _INVERSE, t) for t in SUCCESSORS),
)


def _corollary(number: int, summary: str, setting: str) -> Claim:
    rate = next(r for r in RATES if f"corollary-{number}" in r.claims)
    return Claim(
        id=f"corollary-{number}",
        title=f"Corollary {number}",
        summary=summary,
        statement=rf"With {setting}, accuracy $\varepsilon$ takes $O({rate.ifo.latex})$ IFO calls "
        f"and $O({rate.po.latex})$ PO calls.",
    )


COMPLEXITY_CLAIMS = (
    _corollary(1, "cost of ProxSVRG, b = 1", "the parameters of Theorem 1"),
    _corollary(2, "cost of ProxSVRG", "the parameters of Theorem 2"),
    _corollary(3, "cost of ProxSAGA, b = 1", "the parameters of Theorem 3"),
    _corollary(4, "cost of ProxSAGA", "the parameters of Theorem 4"),
    _corollary(
        5, "cost of ProxSVRG, any b", r"$\rho = 1/4$ and $m = \lfloor b^{1/2} \rfloor$ in Theorem 5"
    ),
    _corollary(6, "cost of ProxSAGA, any b", r"$\rho = \min(1/5, b^{3/2}/(5n))$ in Theorem 6"),
    _corollary(7, "cost under PL", "the parameters of Theorem 7"),
    Claim(
        id=_TABLE,
        title="Table 1",
        summary="the costs side by side",
        statement=f"In IFO calls, ProxSGD with growing batches takes $O({_INVERSE_SQUARE.latex})$, "
        f"ProxGD $O({_LINEAR.latex})$ and, under PL, $O({_PL_GD.latex})$. ProxSVRG and ProxSAGA "
        "take what Corollaries 2, 4 and 7 say. The table's PL entry for ProxSGD repeats its "
        "general one, and is not measured apart.",
    ),
)
